import type { Level } from "../../bundle/level.ts";
import type { Grid } from "../levels/grid.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { allWithProgress } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { neighborSidesOf } from "./drawn_shapes.ts";
import { measurePatches, type PatchErrors } from "./measure_patches.ts";

const MEASURE_PATCHES = defineTask(import.meta.resolve("./measure_patches.ts"), measurePatches);
const TRIANGLES_PER_TASK = 16_000;

/** The errors of every patch, measured on the pool. `surface` should be in shared memory. */
export async function measureLevels(
  surface: PatchedSurface,
  grid: Grid,
  levels: Level[][],
  interiorIsFree: boolean,
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
): Promise<PatchErrors[]> {
  const { firstTriangle, twins } = surface;
  const weightOf = (patch: number): number =>
    Math.max(
      firstTriangle[patch + 1] - firstTriangle[patch],
      levels[patch].at(-1)!.indices.length / 3,
    );
  const tasks = runsOf(levels.length, TRIANGLES_PER_TASK, weightOf).map((run) => {
    const patches = run.map((patch) => ({
      patch,
      levels: levels[patch],
      neighborSides: interiorIsFree ? neighborSidesOf(levels, twins, patch) : undefined,
    }));
    return pool.run(MEASURE_PATCHES, { surface, grid, patches });
  });
  return (await allWithProgress(tasks, onProgress)).flat();
}
