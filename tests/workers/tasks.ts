import { checkpoint } from "../../bake/workers/checkpoint.ts";
import { InputError } from "../../bundle/input_error.ts";

let lastOutput = new Uint8Array();
let calls = 0;

/** How often this thread has been called. */
export function countCalls(): number {
  return ++calls;
}

/** Takes the next number from a shared counter. */
export function takeTicket(counter: Int32Array): number {
  return Atomics.add(counter, 0, 1);
}

/** Returns only once a second thread has called it too. */
export function meet(arrivals: Int32Array): number {
  Atomics.add(arrivals, 0, 1);
  Atomics.notify(arrivals, 0);
  Atomics.wait(arrivals, 0, 1, 10_000);
  return Atomics.load(arrivals, 0);
}

/** Two views of one new buffer, and how many bytes the worker still holds of the one before. */
export function allocate(length: number): { views: Uint8Array[]; kept: number } {
  const kept = lastOutput.byteLength;
  lastOutput = new Uint8Array(length).fill(7);
  return { views: [lastOutput, lastOutput.subarray(1)], kept };
}

/** Throws an error of either kind. */
export function fail(badInput: boolean): never {
  throw badInput ? new InputError("Cannot read a.obj: it is empty") : new TypeError("a bug");
}

/** Counts until it is abandoned. */
export function spin(counter: Int32Array): never {
  for (;; checkpoint()) Atomics.add(counter, 0, 1);
}
