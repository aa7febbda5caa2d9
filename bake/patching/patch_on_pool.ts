/** Patching on a worker, so that the caller's thread stays free for the rest of the mesh. */
import type { Shape } from "../mesh.ts";
import { type Counter, createCounter, type Report, withPolling } from "../workers/progress.ts";
import { share } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { type Patching, patchMesh, type PatchOptions } from "./patch_mesh.ts";

const PATCH_SHAPE = defineTask(import.meta.url, patchShape);

/** Beyond this, the kernel's memory is worth more than the time to start another worker. */
const RETIRING_TRIANGLES = 400_000;

/** `patchMesh` on one of the pool's threads. */
export async function patchOnPool(
  { positions, indices }: Shape,
  options: PatchOptions,
  pool: WorkerPool,
  onProgress: Report,
): Promise<Patching> {
  const percent = createCounter(100);
  const work = pool.run(PATCH_SHAPE, { shape: share({ positions, indices }), options, percent });
  const surface = await withPolling(work, percent, onProgress);
  if (indices.length / 3 > RETIRING_TRIANGLES) pool.retireIdle();
  return surface;
}

/** A task for the pool. */
export function patchShape(
  { shape, options, percent }: { shape: Shape; options: PatchOptions; percent: Counter },
): Promise<Patching> {
  return patchMesh(shape, options, (fraction) => percent.done[0] = fraction * percent.total);
}
