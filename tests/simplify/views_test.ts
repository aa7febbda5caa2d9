import assert from "node:assert/strict";
import { join } from "node:path";
import { meshDistance } from "../../bake/compare/mesh_distance.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { simplifyChain } from "../../bake/simplify/chain.ts";
import { Simplifier } from "../../bake/simplify/simplifier.ts";
import type { Sight } from "../../bake/simplify/views.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import type { Camera } from "../../runtime/camera.ts";
import { layOut, type Placement } from "../../runtime/scene/placement.ts";
import { sightsOf } from "../../viewer/perception/sights.ts";
import { loneSurroundings, type Surroundings } from "../../viewer/perception/surroundings.ts";
import { obj } from "../awkward/exporters.ts";
import { ROOT, Workspace } from "../cli/workspace.ts";
import { assertValidGlb } from "../output/validate.ts";
import {
  cube,
  joined,
  meshOf,
  moved,
  pretzel,
  rock,
  type Shape,
  sheet,
  unmatchedEdges,
} from "../shapes.ts";
import { plainChange, plainHistograms } from "./plain_views.ts";

const FRONT: Camera = { position: [0.3, 0.2, 6], target: [0, 0, 0], fov: 50 };
/** A box that holds all that is under y = 0 of a rock. */
const TUB: Placement = { asset: "box", position: [0, -0.8, 0], scale: [1.3, 0.8, 1.3] };

function sceneOf(mesh: Mesh, others: Placement[] = [], viewpoints?: Camera[]): Surroundings {
  const scene = loneSurroundings("subject", mesh);
  scene.meshes.set("box", meshOf(cube()));
  scene.instances.push(...others.flatMap(layOut));
  return { ...scene, viewpoints };
}

const sightsIn = (scene: Surroundings): Sight[] => sightsOf(scene, "subject");

async function simplified(scene: Surroundings, triangles: number): Promise<Mesh> {
  const method = { name: "vmi", sights: sightsIn(scene), size: 64 } as const;
  return (await simplifyChain(scene.meshes.get("subject")!, [triangles], { method }))[0].mesh;
}

/** The triangles whose corners all pass `test`. */
function countWhere({ positions, indices }: Mesh, test: (point: Float32Array) => boolean): number {
  const passes = Array.from(indices, (vertex) => test(positions.subarray(3 * vertex)));
  return passes.filter((_, h) => h % 3 === 0 && passes.slice(h, h + 3).every(Boolean)).length;
}

/** No edge passes through a pixel's centre, where rounding would pick the triangle. */
function askew(shape: Shape): Mesh {
  return meshOf(moved(shape, ([x, y, z]) => [x + 0.137 * y, y + 0.071 * z, z + 0.113 * x * y]));
}

Deno.test("the histograms that follow the collapses are those of a fresh rendering", async () => {
  const specks = Array.from(
    { length: 12 },
    (_, i) => moved(cube(), ([x, y, z]) => [x / 9 + Math.cos(i), y / 9 + Math.sin(i), z / 9 + 1.1]),
  );
  const floor: Placement = { asset: "box", position: [0, -1.5, 0], scale: [50, 1, 50] };
  const within: Camera = { position: [0.1, 0.2, 0.3], target: [1, 0, 0.2], fov: 100 };
  const scenes = {
    "half hidden": sceneOf(askew(rock(4)), [TUB]),
    "open": sceneOf(askew(sheet(9))),
    "parts that are dropped": sceneOf(askew(joined(rock(3), ...specks))),
    "handles that are cut": sceneOf(askew(pretzel(5, 1))),
    "surfaces that pass the eye": sceneOf(askew(rock(4)), [floor], [FRONT, within]),
  };
  for (const [name, scene] of Object.entries(scenes)) {
    const sights = sightsIn(scene), method = { name: "vmi", sights, size: 24 } as const;
    const simplifier = await Simplifier.open(scene.meshes.get("subject")!, 30, { method });
    for (const triangles of [80, 20]) {
      const { mesh } = simplifier.reduce(triangles), fresh = plainHistograms(mesh, sights, 24);
      assert(mesh.indices.length <= 3 * triangles, name);
      assert(fresh.some((view) => view[0] < 0.9 * 24 * 24), name);
      const byTriangle = fresh[0].flatMap((_, id) => fresh.map((view) => view[id]));
      assert.deepEqual([...simplifier.seen.histograms], byTriangle, name);
    }
  }
});

Deno.test("a collapse is priced at eq. 4, by mutual information or by entropy", async () => {
  const source = askew(rock(2)), sights = sightsIn(sceneOf(source, [TUB]));
  for (const name of ["vmi", "entropy"] as const) {
    const simplifier = await Simplifier.open(source, 20, { method: { name, sights, size: 24 } });
    let before = plainHistograms(source, sights, 24), greatest = 0;
    for (let triangles = 46; triangles >= 16; triangles -= 2) {
      const after = plainHistograms(simplifier.reduce(triangles).mesh, sights, 24);
      const change = plainChange(name, before, after);
      assert(Math.abs(simplifier.seen.change - change) < 1e-9, `${name} at ${triangles}`);
      [before, greatest] = [after, Math.max(greatest, change)];
    }
    assert(greatest > 0.01);
  }
});

Deno.test("the first collapse is among the cheapest of all half-edge collapses", async () => {
  const source = askew(rock(2, 3, 0.3)), sights = sightsIn(sceneOf(source)).slice(0, 8);
  const { positions, indices } = source, before = plainHistograms(source, sights, 24);
  const isAt = (a: number, b: number) =>
    [0, 1, 2].every((k) => positions[3 * a + k] === positions[3 * b + k]);
  const afters = Array.from(indices, (gone, h) => {
    const kept = indices[h % 3 === 2 ? h - 2 : h + 1];
    const collapsed = indices.map((vertex) => isAt(vertex, gone) ? kept : vertex);
    const areDistinct = (h: number) =>
      [0, 1, 2].every((k) => !isAt(collapsed[h + k], collapsed[h + (k + 1) % 3]));
    const left = collapsed.filter((_, h) => areDistinct(h - h % 3));
    return plainHistograms({ positions, indices: left }, sights, 24);
  });
  for (const name of ["vmi", "entropy"] as const) {
    const simplifier = await Simplifier.open(source, 20, { method: { name, sights, size: 24 } });
    simplifier.reduce(46);
    const { change } = simplifier.seen;
    const cheaper = afters.filter((after) => plainChange(name, before, after) < change - 1e-9);
    assert(cheaper.length <= 2, `${name}: ${cheaper.length} of ${afters.length} are cheaper`);
  }
});

Deno.test("vmi keeps the source's vertices, and a closed surface closed", async () => {
  const source = meshOf(rock(6)), mesh = await simplified(sceneOf(source), 100);
  const pointsOf = ({ positions, indices }: Mesh) =>
    new Set(Array.from(indices, (v) => positions.subarray(3 * v, 3 * v + 3).join()));
  assert(pointsOf(mesh).isSubsetOf(pointsOf(source)));
  assert.equal(mesh.indices.length, 300);
  assert.deepEqual(unmatchedEdges(mesh.positions, mesh.indices), []);
});

Deno.test("what an occluder hides, or no viewpoint sees, gives up its triangles", async () => {
  const source = meshOf(rock(8)), alone = await simplified(sceneOf(source), 240);
  const isLow = ([, y]: Float32Array) => y < 0, isFar = ([, , z]: Float32Array) => z < 0;
  const inTub = await simplified(sceneOf(source, [TUB]), 240);
  assert(countWhere(inTub, isLow) < countWhere(alone, isLow) / 3);
  // With one view, mutual information is always 0.
  for (const viewpoints of [[FRONT], [FRONT, { ...FRONT, position: [1, 0, 6] } as Camera]]) {
    const fromFront = await simplified(sceneOf(source, [], viewpoints), 240);
    assert(countWhere(fromFront, isFar) < countWhere(alone, isFar) / 3);
  }
});

Deno.test("a car's body does not cover the panes that lie in its recesses", async () => {
  const source = await loadMesh({ source: join(ROOT, "scenes/samples/car.glb") });
  const scene = sceneOf(source, [], [1, -1].map((z) => ({ ...FRONT, position: [7, 1.7, z] })));
  const glass = source.materials.findIndex(({ roughness }) => roughness! < 0.07);
  const glassIn = (mesh: Mesh) =>
    plainHistograms(mesh, sightsIn(scene), 64)[0].slice(1)
      .reduce((sum, count, i) => sum + (mesh.triangleMaterials![i] === glass ? count : 0), 0);
  const [before, after] = [glassIn(source), glassIn(await simplified(scene, 600))];
  assert(before > 100 && after > 0.85 * before, `${after} of ${before}`);
});

Deno.test("pictures shrink for a mesh of very many layers", async () => {
  const layers = Array.from(
    { length: 100 },
    (_, i) => moved(cube(), (point) => point.map((x) => x * (1 + i / 1000))),
  );
  const source = meshOf(joined(...layers)), sights = sightsIn(sceneOf(source, [], [FRONT]));
  const simplifier = await Simplifier.open(source, 600, { method: { name: "vmi", sights } });
  assert(simplifier.reduce(600).triangles <= 600);
  assert(simplifier.seen.histograms.reduce((a, b) => a + b) < 16 * 16);
});

Deno.test("occluders count on a mesh that is too dense for the pictures, and far from 0", async () => {
  const source = meshOf(moved(rock(56), ([x, y, z]) => [x + 100, y, z]));
  source.origin = [4e6, 0, 0];
  const tub = { ...TUB, position: [4e6 + 100, -0.8, 0] } as Placement;
  const mesh = await simplified(sceneOf(source, [tub]), 21_000);
  assert(countWhere(mesh, ([, y]) => y < 0) < countWhere(mesh, ([, y]) => y > 0) / 2);
});

Deno.test("sightsOf takes every instance in view, up to 80, and glass hides nothing", () => {
  const source = meshOf(rock(2)), far = { ...FRONT, position: [0, 40, 90] } as Camera;
  assert.equal(sightsIn(sceneOf(source)).length, 20);
  const turned: Placement = { asset: "subject", position: [9, 0, 0], rotation: [0, 1, 0, 0] };
  const crowd = sceneOf(source, [{ asset: "subject", grid: [12, 12], spacing: 3 }], [far]);
  crowd.instances.push(...layOut(turned));
  const sights = sightsIn(crowd);
  assert.equal(sights.length, 80);
  assert.equal(sights.filter(({ clipFromMesh }) => clipFromMesh[0] < 0).length, 1);

  const scene = sceneOf(source, [TUB], [FRONT]), hiding = () => sightsIn(scene)[0].occluders[0];
  assert.equal(hiding().shape.indices.length, 36);
  scene.meshes.get("box")!.materials[0].transmission = 1;
  assert.equal(hiding().shape.indices.length, 0);
});

const FILES = {
  "rock.obj": Object.values(obj(rock(4)))[0],
  "scene.json": JSON.stringify({ assets: { rock: { source: "rock.obj" } }, viewpoints: [FRONT] }),
  "away.json": JSON.stringify({
    assets: { rock: { source: "rock.obj" } },
    viewpoints: [{ position: [0, 0, 6], target: [0, 0, 9] }],
  }),
};

Deno.test("simplify by vmi or entropy takes a chain, an error and a scene", async () => {
  using space = new Workspace(FILES);
  const load = (name: string) => loadMesh({ source: space.path(name) });
  const { levels } = await space.json(
    "simplify rock.obj --method vmi --scene scene.json --asset rock --ratio 0.5,0.25 --out a.glb",
  );
  assert.deepEqual(levels.map(({ triangles }: { triangles: number }) => triangles), [96, 48]);
  await assertValidGlb(space.read("a_48.glb"));
  const made = await load("a_96.glb");
  assert(countWhere(made, ([, , z]) => z < -0.01) < countWhere(made, ([, , z]) => z > 0.01) / 2);

  const { stderr } = await space.run(
    "simplify away.json --asset rock --method entropy --error 3% --out b.ply",
  );
  assert.equal(stderr.match(/No camera sees any of rock/g)?.length, 1, stderr);
  const [source, within] = [await load("rock.obj"), await load("b.ply")];
  assert(within.indices.length < source.indices.length);
  assert((await meshDistance(source, within)).hausdorffShare <= 0.03);
});
