/** The script of a pool's threads: imports a task's module, calls it, and answers. */

import { InputError } from "../../bundle/input_error.ts";
import type { Call, Reply } from "./task.ts";

/** From the inside, a worker talks like a port. */
const pool = self as unknown as MessagePort;

/** The unshared buffers under `value`, each once. */
function buffersOf(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof ArrayBuffer) found.add(value.buffer);
  } else if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) buffersOf(member, found);
  }
  return found;
}

pool.onmessage = async ({ data: { module, name, input } }: MessageEvent<Call>) => {
  try {
    const task = (await import(module))[name];
    if (typeof task !== "function") throw new Error(`${module} exports no function ${name}`);
    const output = await task(input);
    pool.postMessage({ output } satisfies Reply, [...buffersOf(output)]);
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    pool.postMessage({ error, badInput: error instanceof InputError } satisfies Reply);
  }
};
