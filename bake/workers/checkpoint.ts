/** Deno cannot stop a busy worker, even by ending it. So a long task must ask whether to go on. */

let isAbandoned = (): boolean => false;

/** Throws if nobody waits for this thread's task any more. Outside a pool it never does. */
export function checkpoint(): void {
  if (isAbandoned()) throw new Error("The task was abandoned");
}

/** For a pool's worker, before each task. */
export function setCheckpoint(test: () => boolean): void {
  isAbandoned = test;
}
