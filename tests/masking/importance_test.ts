import assert from "node:assert/strict";
import { join } from "node:path";
import { vec3d } from "wgpu-matrix";
import type { Mesh } from "../../bake/mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../../runtime/camera.ts";
import { DEFAULT_RIG, type Light } from "../../runtime/light/rig.ts";
import { layOut, type Placement } from "../../runtime/scene/placement.ts";
import { GpuGuard } from "../../viewer/gpu_guard.ts";
import {
  maskingImportance,
  quadricWeights,
  UNSEEN,
} from "../../viewer/perception/masking_importance.ts";
import {
  loneSurroundings,
  openSurroundings,
  type Surroundings,
  worldFromMesh,
} from "../../viewer/perception/surroundings.ts";
import { ROOT, SAIL, Workspace } from "../cli/workspace.ts";
import { rigOf, square } from "../light/studio.ts";
import { device } from "../runtime/stage.ts";
import { meshOf, sheet, sphere, unwelded } from "../shapes.ts";

const guard = new GpuGuard(device);
const FRONT: Camera = { position: [0, 0, 6], target: [0, 0, 0], fov: 50 };

function importanceIn(scene: Surroundings, asset = "subject", size = 48): Promise<Float32Array> {
  return guard.run(() =>
    maskingImportance(device, scene, asset, scene.meshes.get(asset)!, { size })
  );
}

/** A subject, and squares called "screen", seen from the front. */
function sceneOf(
  subject: Mesh,
  placements: Placement[],
  more: Partial<Surroundings> = {},
): Surroundings {
  const meshes = new Map([["subject", subject], ["screen", square()]]);
  const instances = placements.flatMap(layOut), assets = [...meshes.keys()];
  return {
    name: "test",
    assets,
    meshes,
    instances,
    rig: DEFAULT_RIG,
    viewpoints: [FRONT],
    ...more,
  };
}

function valuesWhere(mesh: Mesh, values: Float32Array, test: (point: Vec3) => boolean): number[] {
  const found = [...values].filter((_, i) =>
    test([...mesh.positions.subarray(3 * i, 3 * i + 3)] as Vec3)
  );
  assert(found.length > 0);
  return found;
}

const meanOf = (values: Iterable<number>): number =>
  [...values].reduce((a, b) => a + b) / [...values].length;
const isUnseen = (value: number): boolean => value === UNSEEN;

Deno.test("maskingImportance weighs the plain gourd several times the patterned one", async () => {
  const pair = await openSurroundings(join(ROOT, "scenes/pair.json"), diskIo);
  const weightOf = async (asset: string) =>
    meanOf(quadricWeights(await importanceIn(pair, asset, 256)));
  const ratio = await weightOf("plain") / await weightOf("patterned");
  assert(ratio > 2.5 && ratio < 6, `${ratio}`);
});

Deno.test("maskingImportance sees all of a lone ball, with one value for each position", async () => {
  const ball = meshOf(unwelded(sphere(4))), byPlace = new Map<string, number>();
  const importance = await importanceIn(loneSurroundings("subject", ball));
  importance.forEach((value, i) => {
    assert(value > 0 && value < UNSEEN);
    assert.equal(
      value,
      byPlace.getOrInsert(ball.positions.subarray(3 * i, 3 * i + 3).join(), value),
    );
  });
});

Deno.test("maskingImportance leaves unseen what faces away or is hidden, however it is placed", async () => {
  const ball = meshOf(sphere(12));
  const screen: Placement = { asset: "screen", position: [-2, 0, 2], scale: 2 };
  for (const flip of [1, -1]) {
    const far = { ...ball, origin: [1e7, 0, 0] as Vec3 };
    const subject: Placement = {
      asset: "subject",
      position: [-1e7 * flip, 0, 0],
      scale: [flip, 1, 1],
    };
    const importance = await importanceIn(sceneOf(far, [subject, screen]));
    assert(
      valuesWhere(ball, importance, ([x, , z]) => z < -0.1 || flip * x < -0.3).every(isUnseen),
    );
    assert(!valuesWhere(ball, importance, ([x, , z]) => z > 0.3 && flip * x > 0).some(isUnseen));
    assert.equal(Math.min(...quadricWeights(importance)), Math.fround(0.02));
  }
});

Deno.test("maskingImportance counts every instance and viewpoint, and only what is in frame", async () => {
  const ball = meshOf(sphere(6)), away: Camera = { ...FRONT, target: [0, 0, 12] };
  const twins: Placement[] = [
    { asset: "subject", position: [-1.2, 0, 0] },
    { asset: "subject", position: [1.2, 0, 0], rotation: [0, 1, 0, 0] },
  ];
  const both = await importanceIn(sceneOf(ball, twins, { viewpoints: [away, FRONT] }));
  assert(!valuesWhere(ball, both, ([, , z]) => Math.abs(z) > 0.6).some(isUnseen));
  assert((await importanceIn(sceneOf(ball, twins, { viewpoints: [away] }))).every(isUnseen));
});

Deno.test("maskingImportance sees a back that shows, and a face whose corners are out of frame", async () => {
  const behind: Placement[] = [{ asset: "subject", scale: 50, rotation: [0, 1, 0, 0] }];
  assert(!(await importanceIn(sceneOf(square({ doubleSided: true }), behind))).some(isUnseen));
  assert((await importanceIn(sceneOf(square({ doubleSided: false }), behind))).every(isUnseen));
});

Deno.test("maskingImportance finds the pattern of a shadow that is cast from far out of view", async () => {
  const wall = meshOf(sheet(16, 16, 0));
  const slats = Array.from({ length: 16 }, (_, i): Placement => (
    { asset: "screen", position: [-(i + 0.5) / 16, 30, 30], scale: [1 / 64, 2, 1] }
  ));
  const sun: Light = {
    type: "directional",
    direction: [0, -1, -1],
    color: [1, 1, 1],
    shadows: true,
  };
  const importance = await importanceIn(
    sceneOf(wall, [{ asset: "subject" }, ...slats], { rig: rigOf([sun]) }),
  );
  const [striped, lit] = [-1, 1].map((side) =>
    meanOf(valuesWhere(wall, importance, ([x]) => side * x > 0.2))
  );
  assert(striped > 2 && lit < 1, `${striped} and ${lit}`);
});

Deno.test("openSurroundings reads what is used, but for stand-ins, and explains a wrong asset", async () => {
  const scene = JSON.stringify({
    assets: {
      sail: { source: "sail.obj" },
      ship: { source: "ship.tess" },
      spare: { source: "no.obj" },
    },
    instances: [{ asset: "sail", position: [1, 2, 3], scale: 2 }, { asset: "ship" }],
    viewpoints: [FRONT],
  });
  using workspace = new Workspace({ "sail.obj": SAIL, "scene.json": scene });
  const open = (asset: string, standIn?: Mesh) =>
    openSurroundings(workspace.path("scene.json"), diskIo, new Map([[asset, standIn]]));
  const refusal = (message: RegExp) => ({ name: "InputError", message });
  await assert.rejects(
    open("sale"),
    refusal(/scene.json: it has no asset "sale"; did you mean "sail"/),
  );
  await assert.rejects(open("spare"), refusal(/asset "spare" has no instance/));
  await assert.rejects(
    open("sail"),
    refusal(/asset "ship" is the bundle .*ship.tess, which has no source/),
  );

  const ship = square(), { meshes, instances, viewpoints } = await open("ship", ship);
  assert.deepEqual([meshes.size, meshes.get("ship") === ship, viewpoints], [2, true, [FRONT]]);
  const sail = meshes.get("sail")!;
  const corner = vec3d.transformMat4(
    sail.positions.subarray(3, 6),
    worldFromMesh(instances[0], sail),
  );
  assert.deepEqual([...corner], [5, 2, 3]);
});
