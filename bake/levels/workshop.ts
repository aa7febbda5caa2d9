import type { PatchedSurface } from "../patching/patched_surface.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import type { Grid } from "./grid.ts";

/** What every step of making levels works with. `surface` should be in shared memory. */
export interface Workshop {
  surface: PatchedSurface;
  grid: Grid;
  pool: WorkerPool;
}
