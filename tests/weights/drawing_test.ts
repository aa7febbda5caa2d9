import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { DrawnPatch } from "../../runtime/drawn_mesh.ts";
import type { Instance } from "../../runtime/instance.ts";
import type { Rig } from "../../runtime/light/rig.ts";
import { MAX_WEIGHT, stepsOf, weightOf } from "../../runtime/weights.ts";
import { maxErrorPx } from "../../viewer/verify/max_error.ts";
import { rigOf } from "../light/studio.ts";
import { type Asset, assetOf, placed, shareChanged, Stage } from "../runtime/stage.ts";
import { meshOf, rock, sphere, unmatchedEdges } from "../shapes.ts";

const ROCK = await assetOf(meshOf(rock(16)), { patches: 40 });
const camera: Camera = { position: [0, 0.5, 3.2], target: [0, 0, 0], fov: 50 };

function weigh(
  { renderer }: Stage,
  { bundle }: Asset,
  instances: Instance[],
  weight: () => number,
  rig?: Rig,
): Uint8Array {
  const steps = new Uint8Array(bundle.header.patches).map(() => stepsOf(weight()));
  const assets = new Map([["a", bundle]]), weights = new Map([[bundle, steps]]);
  assert.ok(renderer.rearrange({ assets, instances, weights, rig, tolerancePx: 1 }));
  return steps;
}

const cappedAt = (maxWeight?: number, x = 0): Instance => ({
  ...placed("a", [x, 0, 0]),
  maxWeight,
});

Deno.test("each patch keeps its own tolerance under its instance's cap, with no crack", async () => {
  using stage = await Stage.of({ a: ROCK });
  const instances = [cappedAt(undefined, -2.2), cappedAt(2.5), cappedAt(MAX_WEIGHT, 2.2)];
  const chance = new Chance(1), options = { camera: { ...camera, fov: 80 }, cull: false };
  for (let round = 0; round < 2; round++) {
    const steps = weigh(stage, ROCK, instances, () => Math.max(chance.between(-4, 12), 1));
    const drawn = await stage.mesh(options);
    const errorPx = (weigh?: (patch: DrawnPatch) => number): number =>
      maxErrorPx(drawn, stage.sources, weigh);
    assert.deepEqual(unmatchedEdges(drawn.positions, drawn.indices), []);
    assert.ok(errorPx() > 2);
    assert.ok(errorPx(({ instance, patch }) => weightOf(instance, patch, steps)) <= 1);
    assert.ok(errorPx(({ instance }) => instance.maxWeight ?? 1) <= 1);
  }
});

Deno.test("an even weight draws what a tolerance that many times higher does", async () => {
  using stage = await Stage.of({ a: ROCK });
  const [strict, raised] = [
    await stage.mesh({ camera }),
    await stage.mesh({ camera, tolerancePx: 4 }),
  ];
  assert.ok(raised.indices.length < strict.indices.length / 2);
  const cases = [[4, 8, raised], [8, 4, raised], [8, undefined, strict], [1, 8, strict]] as const;
  for (const [weight, cap, expected] of cases) {
    weigh(stage, ROCK, [cappedAt(cap)], () => weight);
    assert.deepEqual((await stage.mesh({ camera })).positions, expected.positions);
  }
});

Deno.test("weights shading is grey where strict, and runs from blue to orange", async () => {
  using stage = await Stage.of({ a: ROCK });
  const colorAt = async (weight: number): Promise<number[]> => {
    weigh(stage, ROCK, [cappedAt(MAX_WEIGHT)], () => weight);
    const pixels = await stage.pixels({ camera, shading: "weights" }), at = 4 * (100 * 320 + 160);
    return [...pixels.subarray(at, at + 3)];
  };
  const [strict, low, high] = [await colorAt(1), await colorAt(1.1), await colorAt(MAX_WEIGHT)];
  assert.equal(new Set(strict).size, 1);
  assert.ok(low[2] > 2 * low[0] && high[0] > 2 * high[2], `${low} and ${high}`);
});

Deno.test("a weighted surface casts its strict shadow, and does not fall into it", async () => {
  const ball = await assetOf(meshOf(sphere(16)), { patches: 20 });
  using stage = await Stage.of({ a: ball });
  const draw = async (weight: number, shadows: boolean) => {
    const rig = rigOf([{ type: "directional", direction: [0, 0, -1], color: [1, 1, 1], shadows }]);
    weigh(stage, ball, [cappedAt(MAX_WEIGHT)], () => weight, rig);
    const pixels = await stage.pixels({ camera, shading: "full" });
    return { pixels, ...stage.renderer.stats! };
  };
  const [strict, loose, unshadowed] = [
    await draw(1, true),
    await draw(8, true),
    await draw(8, false),
  ];
  assert.ok(loose.triangles < strict.triangles / 2 && strict.shadowTriangles > 0);
  assert.equal(loose.shadowTriangles, strict.shadowTriangles);
  assert.ok(shareChanged(loose.pixels, unshadowed.pixels, 40) < 0.002);
});
