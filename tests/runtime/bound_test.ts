import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type BakeOptions, LAYOUTS, QUALITIES, SIMPLIFIERS } from "../../bake/options.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { maxErrorPx } from "../../viewer/verify/max_error.ts";
import { piecesOfBundle } from "../../viewer/verify/source_pieces.ts";
import {
  joined,
  lathe,
  meshOf,
  moebius,
  moved,
  rock,
  sheet,
  spoiled,
  terrain,
  unmatchedEdges,
} from "../shapes.ts";
import { camerasRound } from "../../bench/cameras.ts";
import { type Asset, assetOf, NO_TIERS, placed, rows, Stage } from "./stage.ts";

const ROCK = meshOf(rock(13));
const SURVEY: Vec3 = [500_000.25, 1200.5, -5_400_000.75];
const JUNK = joined(
  moebius(40, 6),
  moved(lathe(60, [[0, 0], [0.3, 0], [0.3, 2], [0, 2]]), ([x, y, z]) => [x, y, z - 1]),
  spoiled(sheet(14), 0.05, () => []),
);
const ASSETS: Record<string, Asset> = {
  rock: await assetOf(ROCK, { patches: 32, quality: "standard" }),
  sampled: await assetOf(ROCK, { patches: 32, refit: false }),
  paper: await assetOf(meshOf(rock(6)), { patches: 8, layout: "paper" }),
  terrain: await assetOf({ ...terrain(33), origin: SURVEY }, { patches: 32 }),
  junk: await assetOf(meshOf(JUNK)),
};
const FRONT: Camera = { position: [0, 0, 4], target: [0, 0, 0], fov: 50 };

/** Checks every kind of camera, and that the frames come near enough the bound to test it. */
async function assertBound(instances: Instance[]): Promise<void> {
  using stage = await Stage.of(ASSETS, instances);
  const chance = new Chance(instances.length);
  let closest = 0, patches = 0, saturated = 0, frame = 0;
  for (const tolerancePx of [0.5, 1, 6]) {
    const instance = instances[frame++ % instances.length];
    const { mesh, bundle } = ASSETS[instance.asset];
    const size = diagonalOf(bundle.header.bounds) * Math.max(...instance.scale.map(Math.abs)) / 2;
    for (const [kind, camera] of Object.entries(camerasRound(mesh, instance, size, chance))) {
      const metric = chance.between(0, 3) < 1 ? "iso" : "view";
      const stats = await stage.settle({ camera, tolerancePx, metric, cull: false });
      const errorPx = await stage.errorPx();
      assert.ok(errorPx <= tolerancePx, `${errorPx} px of ${tolerancePx}: ${metric}, ${kind}`);
      closest = Math.max(closest, errorPx / tolerancePx);
      patches += stats.patches;
      // The paper's layout does not end in the source, so close views saturate.
      if (bundle.header.layout === "default") saturated += stats.saturated;
    }
  }
  assert.ok(closest > 0.6, `no frame used more than ${closest} of its tolerance`);
  assert.ok(saturated < 0.15 * patches, `${saturated} of ${patches} patches were saturated`);
}

const SCENES: Record<string, Instance[]> = {
  "a refitted rock": [placed("rock")],
  "a rock that is only sampled": [placed("sampled", [3, 2, 1], [1, 1, 1], 1)],
  "the paper's layout": [placed("paper")],
  "a mirrored and stretched rock": [placed("rock", [0, 0, 0], [-3, 1, 0.3], 2)],
  "a tiny rock": [placed("rock", [0, 0, 0], [1e-6, 1e-6, 1e-6])],
  "a terrain in survey coordinates": [placed("terrain")],
  "a rock placed in survey coordinates": [placed("rock", SURVEY, [2, 2, 2], 3)],
  "slivers, holes and a one-sided band": [placed("junk")],
  "several assets in one scene": [
    placed("junk", [-3, 0, 0]),
    placed("rock"),
    placed("sampled", [0, 3, 0], [1, -2, 1]),
    placed("junk", [3, 0, 0], [1, 1, -1], 1),
  ],
};

for (const [name, instances] of Object.entries(SCENES)) {
  Deno.test(`SceneRenderer keeps within the tolerance for ${name}`, () => assertBound(instances));
}

const SMALL_ROCK = meshOf(rock(9));
const RECIPES: Record<typeof LAYOUTS[number], BakeOptions[]> = {
  default: [
    ...SIMPLIFIERS.flatMap((simplifier) => [true, false].map((refit) => ({ simplifier, refit }))),
    ...QUALITIES.map((quality) => ({ quality })),
  ],
  // Its bakes are slow, so each simplifier has one.
  paper: SIMPLIFIERS.map((simplifier, i) => ({ simplifier, refit: i % 2 === 1 })),
};

for (const layout of LAYOUTS) {
  for (const recipe of RECIPES[layout]) {
    const options = { ...recipe, layout, patches: layout === "paper" ? 4 : 16 };
    Deno.test(`SceneRenderer keeps the bound and leaves no crack with ${JSON.stringify(options)}`, async () => {
      using stage = await Stage.of({ rock: await assetOf(SMALL_ROCK, options) });
      for (const tolerancePx of [1, 2.5, 6]) {
        const drawn = await stage.mesh({ camera: FRONT, tolerancePx, cull: false });
        const errorPx = maxErrorPx(drawn, stage.sources);
        assert.ok(errorPx > 0 && errorPx <= tolerancePx, `${errorPx} px of ${tolerancePx}`);
        assert.deepEqual(unmatchedEdges(drawn.positions, drawn.indices), []);
      }
    });
  }
}

const VENUS = fileURLToPath(new URL("../../../shared/data/dense/venus.glb", import.meta.url));

Deno.test("SceneRenderer keeps within the tolerance for a real scan", {
  ignore: !existsSync(VENUS),
}, async () => {
  const venus = await assetOf(await loadMesh({ source: VENUS }), { quality: "standard" });
  using stage = await Stage.of({ venus });
  for (const tolerancePx of [0.5, 1, 6]) {
    const { saturated, triangles } = await stage.settle({ tolerancePx });
    const errorPx = await stage.errorPx();
    assert.ok(errorPx > 0 && errorPx <= tolerancePx, `${errorPx} px of ${tolerancePx}`);
    assert.ok(saturated === 0 && triangles < 24_058);
  }
});

Deno.test("maxErrorPx measures a known displacement", async () => {
  using stage = await Stage.of(
    { square: await assetOf(meshOf(sheet(1, 1, 0))) },
    undefined,
    NO_TIERS,
  );
  // A focal length of 100 px at a depth of 4: one unit is 25 px.
  const drawn = await stage.mesh({ camera: { ...FRONT, fov: 90 } });
  const shifted = (by: number[]) => ({
    ...drawn,
    positions: drawn.positions.map((x, i) => x + by[i % 3]),
  });
  const near = (mesh: typeof drawn, px: number) =>
    assert.ok(Math.abs(maxErrorPx(mesh, stage.sources) - px) < 1e-3);
  near(drawn, 0);
  near(shifted([0.3, 0.4, 0]), 12.5);
  near(shifted([0, 0, 2]), 25 * Math.SQRT2);

  // Rounding in the source excuses its own length, a little more off the axis, and no more.
  const rounded = new Map([["square", { ...stage.sources.get("square")!, rounding: 0.1 }]]);
  const errorPx = maxErrorPx(shifted([0.3, 0.4, 0]), rounded);
  assert.ok(errorPx > 9.5 && errorPx <= 10.001, `${errorPx}`);
});

Deno.test("maxErrorPx finds one stray vertex in the farthest of many copies", async () => {
  using stage = await Stage.of(ASSETS, rows("rock", 4), NO_TIERS);
  const drawn = await stage.mesh({ camera: { position: [4, 9, 9], target: [4, 0, -4], fov: 50 } });
  assert.ok(maxErrorPx(drawn, stage.sources) <= 1);
  drawn.positions[3 * drawn.indices.at(-1)!] += 0.5;
  assert.ok(maxErrorPx(drawn, stage.sources) > 3);
  drawn.patches.at(-1)!.isSaturated = true;
  assert.ok(maxErrorPx(drawn, stage.sources) <= 1);
});

Deno.test("maxErrorPx shows that the Hausdorff distance is no bound", async () => {
  using stage = await Stage.of(ASSETS, [placed("junk")]);
  const shares: number[] = [];
  for (const tolerancePx of [0.5, 1, 2]) {
    await stage.settle({ camera: FRONT, metric: "hausdorff", tolerancePx });
    shares.push(await stage.errorPx() / tolerancePx);
  }
  assert.ok(Math.max(...shares) > 1, `${shares}`);
});

Deno.test("piecesOfBundle gives the error that the source gives, but not for the paper", async () => {
  using stage = await Stage.of(ASSETS, [placed("rock")]);
  const drawn = await stage.mesh({ camera: FRONT });
  const rounded = new Map([["rock", await piecesOfBundle(ASSETS.rock.bundle)]]);
  assert.ok(Math.abs(maxErrorPx(drawn, rounded) - maxErrorPx(drawn, stage.sources)) < 0.02);
  await assert.rejects(piecesOfBundle(ASSETS.paper.bundle), /paper layout/);
});

Deno.test("SceneRenderer draws less of a terrain from above by view than by iso", async () => {
  using stage = await Stage.of(ASSETS, [placed("terrain")]);
  const camera: Camera = {
    position: SURVEY.with(1, SURVEY[1] + 300) as Vec3,
    target: SURVEY,
    fov: 20,
  };
  const view = await stage.settle({ camera }), iso = await stage.settle({ camera, metric: "iso" });
  assert.ok(view.triangles < 0.75 * iso.triangles, `${view.triangles} and ${iso.triangles}`);
});
