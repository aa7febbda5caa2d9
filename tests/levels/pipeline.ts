// The first stages of a bake, run on their own so that tests can look between them.

import { boundsOf } from "../../bake/bounds.ts";
import { type Ladder, ladderFor } from "../../bake/layout.ts";
import { buildLevels } from "../../bake/levels/build_levels.ts";
import { type Grid, gridFor } from "../../bake/levels/grid.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { measureLevels } from "../../bake/metric/measure_levels.ts";
import type { PatchErrors } from "../../bake/metric/measure_patches.ts";
import { recipeFor } from "../../bake/levels/recipe.ts";
import { type BakeOptions, settingsOf } from "../../bake/options.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import type { PatchedSurface } from "../../bake/patching/patched_surface.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Level } from "../../bundle/level.ts";

/** A surface with its levels and their errors. */
export interface Leveled {
  surface: PatchedSurface;
  grid: Grid;
  ladder: Ladder;
  levels: Level[][];
  errors: PatchErrors[];
}

/** Patches, levels and measures a mesh. The paper's ladder is cut short, to stay quick. */
export async function leveled(
  mesh: Mesh,
  patches: number,
  options: BakeOptions = {},
): Promise<Leveled> {
  using pool = WorkerPool.start(1);
  const settings = settingsOf(options), { layout } = settings;
  const surface = await patchMesh(mesh, { patches });
  const grid = gridFor(mesh, boundsOf(surface.positions));
  const ladder = ladderFor(surface, settings);
  if (layout === "paper") ladder.levelCounts.fill(ladder.factors.length = 4);
  const levels = await buildLevels({ surface, grid, pool }, ladder, recipeFor(settings), () => {});
  const errors = await measureLevels(surface, grid, levels, ladder.endsInSource, pool, () => {});
  return { surface, grid, ladder, levels, errors };
}
