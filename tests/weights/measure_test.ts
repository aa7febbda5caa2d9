import assert from "node:assert/strict";
import type { Mesh } from "../../bake/mesh.ts";
import { patchCenter } from "../../bundle/base_page.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { MAX_WEIGHT, WEIGHT_STEPS } from "../../runtime/weights.ts";
import { measure } from "../../viewer/weights/measure.ts";
import { stepsFrom } from "../../viewer/weights/patch_sums.ts";
import { sittingsOf } from "../../viewer/weights/sittings.ts";
import { findWeights, weighScene } from "../../viewer/weights/weigh_scene.ts";
import { Workspace } from "../cli/workspace.ts";
import { halves, rigOf, sceneOf, square } from "../light/studio.ts";
import { type Asset, assetOf, device, placed } from "../runtime/stage.ts";
import { meshOf, sheet } from "../shapes.ts";
import { damagedRing, openRing, sceneWith } from "../web/scenes.ts";

const EVEN_LIGHT = rigOf([], { intensity: 3 });
const viewpoints = [{
  position: [0, 0, 3],
  target: [0, 0, 0],
  fov: 50,
}] satisfies Scene["viewpoints"];

/** Faces +z. It is a fine check where x is negative, and grey elsewhere. */
function halfChecked(): Mesh {
  const mesh = meshOf(sheet(48, 48, 0.03));
  const colors = mesh.positions.map((_, i) => {
    const vertex = Math.floor(i / 3);
    return mesh.positions[3 * vertex] < 0 ? vertex % 2 : 0.5;
  });
  return { ...mesh, colors };
}

const SHEET = await assetOf(halfChecked(), { patches: 100 });
const WEIGHTED = { ...placed("sheet"), maxWeight: 2 };

/** A wall in front of the sheet. */
function walled(wall: Asset): Scene {
  const instances = [placed("wall", [0, 0, 1]), WEIGHTED];
  return sceneOf({ wall, sheet: SHEET }, instances, EVEN_LIGHT);
}

/** The weights of the sheet's patches on the far left and on the far right, from small pictures. */
async function sidesOf(scene: Scene): Promise<number[][]> {
  const [sitting] = sittingsOf(scene), size = { width: 200, height: 200 };
  const [steps] = (await measure(device, { ...sitting, size }, () => {}))!;
  const { base, header: { grid } } = SHEET.bundle;
  const xOf = (patch: number): number => grid.origin[0] + grid.step * patchCenter(base, patch)[0];
  return [-1, 1].map((side) => {
    const own = [...steps].filter((_, patch) => side * xOf(patch) > 0.6);
    assert.ok(own.length > 4);
    return own.map((step) => 1 + step / WEIGHT_STEPS);
  });
}

Deno.test("measure loosens a pattern, and hides nothing from an eye that may go anywhere", async () => {
  const [checked, grey] = await sidesOf(walled(await assetOf(square())));
  assert.ok(checked.every((weight) => weight > 1.5 && weight < 4), `${checked}`);
  assert.deepEqual(new Set(grey), new Set([1]));
});

Deno.test("measure gives the cap to what no viewpoint sees, and looks through a cut-out", async () => {
  const cutoutMap = halves([255, 255, 255, 255], [255, 255, 255, 0]);
  const wall = await assetOf(square({ cutoutMap, cutoff: 0.5 }));
  const [covered, open] = await sidesOf({ ...walled(wall), viewpoints });
  assert.deepEqual([new Set(covered), new Set(open)], [new Set([MAX_WEIGHT]), new Set([1])]);
});

Deno.test("stepsFrom lets a hidden patch be no looser than a neighbour that shows", () => {
  // A row of three patches, of which the first shows, half at a weight of 1 and half at 3.
  const twins = Int32Array.of(3, -1, -1, 0, 6, -1, 4, -1, -1);
  const sums = { pixels: Float64Array.of(6, 0, 0), strictness: Float64Array.of(3 + 1, 0, 0) };
  const weights = (seesAll: boolean): number[] =>
    Array.from(stepsFrom(sums, twins, seesAll), (steps) => 1 + steps / WEIGHT_STEPS);
  assert.deepEqual([weights(true), weights(false)], [[1.5, 1.5, MAX_WEIGHT], [1.5, 1, 1]]);
});

Deno.test("weighScene caches by all that shows in its pictures, and by nothing else", async () => {
  using space = new Workspace();
  const { cache } = space, scene = { ...sceneOf({ sheet: SHEET }, [WEIGHTED], EVEN_LIGHT) };
  const weights = await weighScene(scene, { device, cache, warn: assert.fail });
  const isKnown = async (changes: Partial<Scene>): Promise<boolean> =>
    (await findWeights({ ...scene, ...changes }, cache)).missing.length === 0;
  assert.deepEqual((await findWeights(scene, cache)).weights, weights);
  assert.ok(await isKnown({ tolerancePx: 3, camera: viewpoints[0] }));
  assert.ok(
    await isKnown({ instances: [{ ...WEIGHTED, maxWeight: 5 }, placed("sheet", [3, 0, 0])] }),
  );
  assert.ok(!await isKnown({ viewpoints }));
  assert.ok(!await isKnown({ rig: rigOf([]) }));
  assert.ok(!await isKnown({ instances: [{ ...WEIGHTED, scale: [1, 2, 1] }] }));
  assert.ok(!await isKnown({ assets: new Map([["sheet", await openRing()]]) }));
  const strict = await findWeights({ ...scene, instances: [{ ...WEIGHTED, maxWeight: 1 }] }, cache);
  assert.deepEqual(strict, { weights: undefined, missing: [] });

  const [{ name }] = Deno.readDirSync(space.path("cache/weights")), path = `cache/weights/${name}`;
  space.write(path, space.read(path).with(-1, 200));
  assert.ok(!await isKnown({}));
});

Deno.test("weighScene leaves a damaged bundle strict, says so, and caches nothing", async () => {
  using space = new Workspace();
  const scene = sceneWith(await openRing(await damagedRing())), warnings: string[] = [];
  scene.instances[0].maxWeight = 4;
  const options = { device, cache: space.cache, warn: (text: string) => warnings.push(text) };
  assert.equal((await weighScene(scene, options))!.size, 0);
  assert.match(warnings.join(), /is drawn without weights/);
  assert.equal((await findWeights(scene, space.cache)).missing.length, 1);
});
