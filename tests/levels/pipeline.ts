// The first stages of a bake, run on their own so that tests can look between them.

import { boundsOf } from "../../bake/bounds.ts";
import { ladderFor } from "../../bake/layout.ts";
import { levelsOf, type Workshop } from "../../bake/levels/level_store.ts";
import { recipeFor } from "../../bake/levels/recipe.ts";
import { makeLevels } from "../../bake/make_levels.ts";
import type { Mesh } from "../../bake/mesh.ts";
import type { LevelError } from "../../bake/metric/meter.ts";
import { type BakeOptions, settingsOf } from "../../bake/options.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Base } from "../../bundle/base_page.ts";
import { COEFFICIENT_BYTES } from "../../bundle/coefficients.ts";
import { type Level, sideVertex } from "../../bundle/level.ts";

/** A surface with its levels and their errors, patch by patch. */
export interface Leveled extends Workshop {
  levels: Level[][];
  errors: { levels: LevelError[]; radius: number }[];
}

/** Patches, levels and measures a mesh. The paper's ladder is cut short, to stay quick. */
export async function leveled(
  mesh: Mesh,
  patches: number,
  options: BakeOptions = {},
): Promise<Leveled> {
  using pool = WorkerPool.start(1);
  const settings = settingsOf(options);
  const surface = await patchMesh(mesh, { patches, snaps: settings.layout === "default" });
  const ladder = ladderFor(surface, settings);
  if (settings.layout === "paper") ladder.levelCounts.fill(ladder.factors.length = 4);
  const prepared = { mesh, surface, bounds: boundsOf(surface.positions) };
  const { errors, ...workshop } = await makeLevels(
    prepared,
    ladder,
    recipeFor(settings),
    pool,
    () => () => {},
  );

  const levels = Array.from(ladder.levelCounts, (_, patch) => levelsOf(workshop, patch));
  const errorAt = (number: number): LevelError => ({
    coefficients: errors.coefficients.subarray(COEFFICIENT_BYTES * number).slice(
      0,
      COEFFICIENT_BYTES,
    ),
    mean: errors.means[number],
    max: errors.maxima[number],
  });
  const errorsOf = (own: Level[], patch: number) => ({
    levels: own.map((_, index) => errorAt(workshop.store.firstLevel[patch] + index)),
    radius: errors.radii[patch],
  });
  return { ...workshop, levels, errors: levels.map(errorsOf) };
}

/** What the base page would hold. */
export function baseOf({ surface, levels, errors, store }: Leveled): Base {
  const cornerOf = (level: Level, side: number): number[] =>
    [0, 1, 2].map((axis) => level.positions[3 * sideVertex(level, side, 0) + axis]);
  return {
    twins: surface.twins,
    corners: Int32Array.from(
      levels.flatMap(([level]) => [0, 1, 2].flatMap((side) => cornerOf(level, side))),
    ),
    radii: Uint32Array.from(errors, ({ radius }) => radius),
    levelCounts: store.levelCounts,
    topResolutions: store.levelCounts.map((_, patch) => patch % 5),
    spans: Float32Array.from(store.levelCounts, (_, patch) => 2 ** (patch % 20)),
  };
}
