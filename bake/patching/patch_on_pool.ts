/** Patching on a worker, so that the caller's thread stays free to show how far it has got. */
import type { Mesh } from "../mesh.ts";
import { share } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { type Patching, patchMesh, type PatchOptions } from "./patch_mesh.ts";

type Triangles = Pick<Mesh, "positions" | "indices">;

const PATCH_SHARED = defineTask(import.meta.url, patchShared);
const POLL_MS = 100;

/** `patchMesh`, with the result in shared memory. */
export async function patchOnPool(
  { positions, indices }: Triangles,
  options: PatchOptions,
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
): Promise<Patching> {
  const progress = share(new Float32Array(1));
  const timer = setInterval(() => onProgress(progress[0]), POLL_MS);
  try {
    return await pool.run(PATCH_SHARED, { mesh: { positions, indices }, options, progress });
  } finally {
    clearInterval(timer);
  }
}

/** A task for the pool. */
export async function patchShared(
  { mesh, options, progress }: { mesh: Triangles; options: PatchOptions; progress: Float32Array },
): Promise<Patching> {
  return share(await patchMesh(mesh, options, (fraction) => progress[0] = fraction));
}
