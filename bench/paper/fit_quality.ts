/** Figure 4 of Lambert, Bénard and Guennebaud 2018: how far three bounds overestimate the error. */
import type { Grid } from "../../bake/levels/grid.ts";
import { measuringTasks } from "../../bake/metric/measure_levels.ts";
import type { PatchErrors } from "../../bake/metric/measure_patches.ts";
import type { PatchedSurface } from "../../bake/patching/patched_surface.ts";
import { defineTask } from "../../bake/workers/task.ts";
import type { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Level } from "../../bundle/level.ts";
import { type FitQuality, type Overestimate, overestimates } from "./overestimates.ts";

const OVERESTIMATES = defineTask(import.meta.resolve("./overestimates.ts"), overestimates);

/**
 * For each level index, the mean of A and the maximum of M over the patches that have that level
 * and an error at it. With no such patch, both are 0. `surface` should be in shared memory.
 */
export async function fitQuality(
  surface: PatchedSurface,
  grid: Grid,
  levels: Level[][],
  errors: PatchErrors[],
  interiorIsFree: boolean,
  pool: WorkerPool,
): Promise<FitQuality[]> {
  const tasks = measuringTasks(surface, grid, levels, interiorIsFree).map((task) => {
    const stored = task.patches
      .map(({ patch }) => errors[patch].levels.map(({ coefficients }) => coefficients));
    return pool.run(OVERESTIMATES, { ...task, stored });
  });
  const patches = (await Promise.all(tasks)).flat();
  const length = levels.reduce((most, patch) => Math.max(most, patch.length), 0);
  return Array.from({ length }, (_, index) => {
    const qualities = patches.flatMap((patch) => patch[index] ?? []);
    return {
      form: combined(qualities.map(({ form }) => form)),
      isotropic: combined(qualities.map(({ isotropic }) => isotropic)),
      ellipsoid: combined(qualities.map(({ ellipsoid }) => ellipsoid)),
    };
  });
}

function combined(overestimates: Overestimate[]): Overestimate {
  return {
    mean: overestimates.reduce((sum, { mean }) => sum + mean / overestimates.length, 0),
    max: overestimates.reduce((most, { max }) => Math.max(most, max), 0),
  };
}
