/**
 * Keeps a long run of bakes from piling up memory. V8 does not count shared memory as a reason to
 * collect, and glibc keeps what many threads have freed.
 */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { defineTask } from "../../../bake/workers/task.ts";
import type { WorkerPool } from "../../../bake/workers/worker_pool.ts";

const COLLECT = defineTask(import.meta.url, collect);
/** A sweep takes a tenth of a second, so it waits for so many bakes, or for so much growth. */
const PATIENCE = { bakes: 10, bytes: 256 << 20 };

let gc: (() => void) | undefined;
let since = { bakes: 0, bytes: Deno.memoryUsage().rss };

/** To be called between bakes, on the thread that owns `pool`. */
export async function sweep(pool?: WorkerPool): Promise<void> {
  const grownBytes = Deno.memoryUsage().rss - since.bytes;
  if (++since.bakes < PATIENCE.bakes && grownBytes < PATIENCE.bytes) return;
  const others = pool?.runOnIdle(COLLECT).catch(() => {});
  collect();
  await others;
  // What is given back must be faulted in again, which can double the next bake's time.
  const isDue = since.bakes >= PATIENCE.bakes;
  if (isDue) trimHeap();
  since = { bakes: isDue ? 0 : since.bakes, bytes: Deno.memoryUsage().rss };
}

/** A task for the pool: frees what this thread no longer uses. */
export function collect(): void {
  if (!gc) setFlagsFromString("--expose-gc");
  (gc ??= runInNewContext("gc"))!();
}

function trimHeap(): void {
  try {
    const libc = Deno.dlopen("libc.so.6", {
      malloc_trim: { parameters: ["usize"], result: "i32" },
    });
    libc.symbols.malloc_trim(0n);
    libc.close();
  } catch {
    // Other systems' allocators give memory back unasked.
  }
}
