import assert from "node:assert/strict";
import { splitsOf } from "../../bake/levels/regions.ts";
import type { BakeOptions } from "../../bake/options.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { meshOf, ribbon, rock, sphere } from "../shapes.ts";
import { leveled } from "./pipeline.ts";

/** A ball with a winding cliff and a mound, which uniform levels spend few vertices on. */
const CLIFF = meshOf(sphere(32, ([x, y, z]) => {
  const cliff = Math.tanh(12 * (x - 0.3 * Math.sin(4 * y)));
  return 1 + 0.1 * cliff + 0.15 * Math.exp(-20 * (x ** 2 + y ** 2 + (z - 1) ** 2));
}));

/** The mean errors of the levels, by factor. */
async function errorsOf(options: BakeOptions): Promise<Record<number, number>> {
  const { errors, store } = await leveled(CLIFF, 12, options);
  return Object.fromEntries(store.factors.map((factor, index) => [
    factor,
    errors.reduce((sum, { levels }) => sum + levels[Math.min(index, levels.length - 1)].mean, 0),
  ]));
}

const BASELINE = await errorsOf({ simplifier: "uniform", refit: false });

/** Of the middle levels, as a share of the baseline's. */
async function shareOf(options: BakeOptions): Promise<number> {
  const errors = await errorsOf(options), middle = [6, 8, 12, 16];
  return middle.reduce((sum, f) => sum + errors[f] / BASELINE[f] / middle.length, 0);
}

Deno.test("buildLevels gains from each of the paper's steps in turn", async () => {
  const volUv = await shareOf({ simplifier: "voluv", refit: false });
  const withEdgeCost = await shareOf({ simplifier: "full", refit: false });
  const full = await shareOf({ simplifier: "full" });
  assert.ok(volUv < 0.9 && withEdgeCost < volUv, `${volUv} and ${withEdgeCost}`);
  assert.ok(full < 0.9 * withEdgeCost && full < 0.6, `${full}`);
});

Deno.test("buildLevels does better with VolUV than with either baseline, refitted or not", async () => {
  for (const refit of [false, true]) {
    const volUv = await shareOf({ simplifier: "voluv", refit });
    for (const simplifier of ["qem", "ltm"] as const) {
      const baseline = await shareOf({ simplifier, refit });
      assert.ok(volUv < baseline, `${simplifier}: ${baseline}`);
    }
  }
});

Deno.test("buildLevels gains more from sliding than from a refit in place", async () => {
  const slid = await shareOf({ simplifier: "slide" }),
    inPlace = await shareOf({ simplifier: "uniform" });
  assert.ok(slid < 0.9 * inPlace, `${slid} and ${inPlace}`);
});

Deno.test("buildLevels spreads the finest level by its detail", async () => {
  const finest = Object.keys(BASELINE).map(Number).at(-2)!;
  const [even, spread] = [
    await errorsOf({ simplifier: "voluv" }),
    await errorsOf({ quality: "best" }),
  ];
  assert.ok(spread[finest] < 0.8 * even[finest], `${spread[finest]} and ${even[finest]}`);
});

Deno.test("buildLevels keeps vertices near the source where its samples are sparse", async () => {
  // Every vertex of a ribbon is on its outline, so samples crowd into a few of a level's triangles.
  const mesh = meshOf(ribbon(1500));
  const worstOf = async (options: BakeOptions): Promise<number> =>
    Math.max(...(await leveled(mesh, 1, options)).errors[0].levels.slice(1).map(({ max }) => max));
  const sampled = await worstOf({ simplifier: "uniform", refit: false });
  for (const simplifier of ["uniform", "slide"] as const) {
    const refitted = await worstOf({ simplifier });
    assert.ok(refitted < 1.1 * sampled, `${simplifier}: ${refitted} and ${sampled}`);
  }
});

Deno.test("splitsOf covers every patch once a sweep, and frees every side within three", async () => {
  const surface = await patchMesh(meshOf(rock(8)), { patches: 120 });
  const patches = Array.from({ length: surface.twins.length / 3 }, (_, patch) => patch);
  const splits = splitsOf(surface, patches, 3);
  for (const regions of splits) {
    assert.ok(regions.length >= 12);
    assert.deepEqual(regions.flat().sort((a, b) => a - b), patches);
  }
  surface.twins.forEach((twin, side) => {
    const holdsBoth = (region: number[]) =>
      region.includes(side / 3 | 0) && region.includes(twin / 3 | 0);
    assert.ok(splits.flat().some(holdsBoth), `side ${side}`);
  });
});
