/** The part of a bake that its simplifier decides: levels, and their errors. */
import type { Ladder } from "./layout.ts";
import { buildLevels } from "./levels/build_levels.ts";
import { gridFor } from "./levels/grid.ts";
import { createStore, type Workshop } from "./levels/level_store.ts";
import { setOutlineNormals } from "./levels/outline_normals.ts";
import type { LevelRecipe } from "./levels/recipe.ts";
import { type Errors, measureLevels } from "./metric/measure_levels.ts";
import type { Prepared } from "./prepare.ts";
import type { Report } from "./workers/progress.ts";
import type { WorkerPool } from "./workers/worker_pool.ts";

/** A surface with its levels and their errors. */
export interface Leveled extends Workshop {
  errors: Errors;
}

/** Makes and measures the levels of a prepared mesh, which it leaves as it is. */
export async function makeLevels(
  { mesh, surface, bounds }: Pick<Prepared, "mesh" | "surface" | "bounds">,
  ladder: Ladder,
  recipe: LevelRecipe,
  pool: WorkerPool,
  report: (stage: "levels" | "errors") => Report,
): Promise<Leveled> {
  const workshop = { surface, grid: gridFor(mesh, bounds), store: createStore(surface, ladder) };
  await buildLevels(workshop, recipe, pool, report("levels"));
  const [errors] = await Promise.all([
    measureLevels(workshop, pool, report("errors")),
    setOutlineNormals(workshop, mesh, pool),
  ]);
  return { ...workshop, errors };
}
