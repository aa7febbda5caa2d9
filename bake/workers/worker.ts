/** The script of a pool's threads: imports a task's module, calls it, and answers. */

import { InputError } from "../../bundle/input_error.ts";
import { checkpoint, setCheckpoint } from "./checkpoint.ts";
import { type Call, claim, type Greeting, type Reply } from "./task.ts";

/** From the inside, a worker talks like a port. */
const pool = self as unknown as MessagePort;
/** Asking the loader again for every call would double what a call costs. */
const modules = new Map<string, Record<string, unknown>>();

/** The unshared buffers under `value`, each once. */
function buffersOf(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof ArrayBuffer) found.add(value.buffer);
  } else if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) buffersOf(member, found);
  }
  return found;
}

async function answer({ module, name, input, ticket }: Call, abandoned: Int32Array): Promise<void> {
  try {
    setCheckpoint(() => Atomics.load(abandoned, 0) >= ticket);
    checkpoint();
    if (!modules.has(module)) modules.set(module, await import(module));
    const task = modules.get(module)![name];
    if (typeof task !== "function") throw new Error(`${module} exports no function ${name}`);
    const output = await task(input);
    pool.postMessage({ output } satisfies Reply, [...buffersOf(output)]);
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    pool.postMessage({ error, badInput: error instanceof InputError } satisfies Reply);
  }
}

pool.onmessage = ({ data: { tickets, abandoned, preload } }: MessageEvent<Greeting>) => {
  let latest: Promise<unknown> = preload ? import(preload) : Promise.resolve();
  // One call at a time, even when a task awaits.
  pool.onmessage = ({ data: call }: MessageEvent<Call>) => {
    latest = latest.then(() => claim(tickets, call) ? answer(call, abandoned) : undefined);
  };
};
