/** Takes a sitting's pictures with the runtime itself, so that a bundle needs no source. */
import { defineTask } from "../../bake/workers/task.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { createTarget, readPixels } from "../picture.ts";
import { type PatchSums, stepsFrom, sumPatches } from "./patch_sums.ts";
import type { Sitting } from "./sittings.ts";

const SUM_PATCHES = defineTask(import.meta.resolve("./patch_sums.ts"), sumPatches);

/** Each subject's steps, or none if some page was damaged or out of reach. */
export async function measure(
  device: GPUDevice,
  { scene, subjects, cameras, size: { width, height }, seesAll }: Sitting,
  onProgress: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<Uint8Array[] | undefined> {
  using resources = new DisposableStack();
  // A map takes longer than several frames of a viewer.
  const pool = resources.use(WorkerPool.start(1, SUM_PATCHES.module));
  pool.warmUp();
  const target = resources.adopt(createTarget(device, width, height), (it) => it.destroy());
  let hasFailed = false;
  const onFailure = (): void => void (hasFailed = true);
  const options = { onFailure, usesTiers: false };
  const renderer = await SceneRenderer.create(device, scene, options).catch((error) => {
    if (!hasFailed) throw error;
  });
  if (!renderer) return;
  resources.use(renderer);

  const totals = subjects.map(({ header: { patches } }): PatchSums => (
    { pixels: new Float64Array(patches), strictness: new Float64Array(patches) }
  ));
  let summing = Promise.resolve();
  for (const [done, camera] of cameras.entries()) {
    signal?.throwIfAborted();
    onProgress(done / cameras.length);
    await renderer.settle(target, { camera });
    if (hasFailed) return;
    const reading = readPixels(device, target), firsts = renderer.drawNumbers(target);
    const [rgba, bytes] = await Promise.all([reading, readPixels(device, target), summing]);
    const runs = subjects.map((it) => ({ first: firsts.get(it)!, count: it.header.patches }));
    const picture = { width, height, rgba, numbers: new Uint32Array(bytes.buffer), subjects: runs };
    // The GPU draws the next picture meanwhile.
    summing = pool.run(SUM_PATCHES, picture).then((all) =>
      all.forEach((s, i) => add(totals[i], s))
    );
    summing.catch(() => {});
  }
  await summing;
  return totals.map((sums, i) => stepsFrom(sums, subjects[i].base.twins, seesAll));
}

function add(total: PatchSums, { pixels, strictness }: PatchSums): void {
  pixels.forEach((count, patch) => {
    total.pixels[patch] += count;
    total.strictness[patch] += strictness[patch];
  });
}
