/** Figure 4 of Lambert, Bénard and Guennebaud 2018: how far three bounds overestimate the error. */
import type { Workshop } from "../../bake/levels/level_store.ts";
import { measuringRuns } from "../../bake/metric/measure_levels.ts";
import { defineTask } from "../../bake/workers/task.ts";
import type { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { type FitQuality, type Overestimate, overestimates } from "./overestimates.ts";

const OVERESTIMATES = defineTask(import.meta.resolve("./overestimates.ts"), overestimates);

/**
 * For each level index, the mean of A and the maximum of M over the patches that have that level
 * and an error at it. With no such patch, both are 0.
 */
export async function fitQuality(workshop: Workshop, pool: WorkerPool): Promise<FitQuality[]> {
  const tasks = measuringRuns(workshop).map((patches) =>
    pool.run(OVERESTIMATES, { workshop, patches })
  );
  const patches = (await Promise.all(tasks)).flat();
  return workshop.store.factors.map((_, index) => {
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
