import type { Level } from "../../bundle/level.ts";
import type { Grid } from "../levels/grid.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { allWithProgress } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { neighborSidesOf } from "./drawn_shapes.ts";
import { measurePatches, type PatchErrors, type PatchesToMeasure } from "./measure_patches.ts";

const MEASURE_PATCHES = defineTask(import.meta.resolve("./measure_patches.ts"), measurePatches);
const TRIANGLES_PER_TASK = 16_000;
/** What a patch takes in time and memory however small it is, in triangles. */
const PATCH_OVERHEAD = 16;

/** The errors of every patch, measured on the pool. `surface` should be in shared memory. */
export async function measureLevels(
  surface: PatchedSurface,
  grid: Grid,
  levels: Level[][],
  interiorIsFree: boolean,
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
): Promise<PatchErrors[]> {
  const tasks = measuringTasks(surface, grid, levels, interiorIsFree);
  const results = tasks.map((task) => pool.run(MEASURE_PATCHES, task));
  return (await allWithProgress([...results], onProgress)).flat();
}

/** The patches in order, as tasks. Each is made when asked for, so the pool starts at once. */
export function measuringTasks(
  surface: PatchedSurface,
  grid: Grid,
  levels: Level[][],
  interiorIsFree: boolean,
): IteratorObject<PatchesToMeasure> {
  const { firstTriangle, twins } = surface;
  const weightOf = (patch: number): number =>
    PATCH_OVERHEAD + Math.max(
      firstTriangle[patch + 1] - firstTriangle[patch],
      levels[patch].at(-1)!.indices.length / 3,
    );
  return runsOf(levels.length, TRIANGLES_PER_TASK, weightOf).values().map((run) => {
    const patches = run.map((patch) => ({
      patch,
      levels: levels[patch],
      neighborSides: interiorIsFree ? neighborSidesOf(levels, twins, patch) : undefined,
    }));
    return { surface, grid, patches };
  });
}
