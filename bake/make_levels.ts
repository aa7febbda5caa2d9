/** The part of a bake that its simplifier decides: levels, and their errors. */
import type { Level } from "../bundle/level.ts";
import { type Ladder, ladderFor } from "./layout.ts";
import { buildLevels } from "./levels/build_levels.ts";
import { type Grid, gridFor } from "./levels/grid.ts";
import { keepSourceNormals } from "./levels/outline_normals.ts";
import type { LevelRecipe } from "./levels/recipe.ts";
import { measureLevels } from "./metric/measure_levels.ts";
import type { PatchErrors } from "./metric/measure_patches.ts";
import type { BakeSettings } from "./options.ts";
import type { Prepared } from "./prepare.ts";
import type { Report } from "./workers/progress.ts";
import type { WorkerPool } from "./workers/worker_pool.ts";

/** Every patch's levels, from the coarsest. */
export interface Leveled {
  grid: Grid;
  ladder: Ladder;
  levels: Level[][];
  errors: PatchErrors[];
}

/** Makes and measures the levels of a prepared mesh, which it leaves as it is. */
export async function makeLevels(
  { mesh, surface, bounds }: Pick<Prepared, "mesh" | "surface" | "bounds">,
  settings: BakeSettings,
  recipe: LevelRecipe,
  pool: WorkerPool,
  report: (stage: "levels" | "errors") => Report,
): Promise<Leveled> {
  const grid = gridFor(mesh, bounds);
  const ladder = ladderFor(surface, settings);
  const levels = await buildLevels({ surface, grid, pool }, ladder, recipe, report("levels"));
  keepSourceNormals(levels, mesh, surface);
  const errors = await measureLevels(
    surface,
    grid,
    levels,
    ladder.endsInSource,
    pool,
    report("errors"),
  );
  return { grid, ladder, levels, errors };
}
