/** What passes between a pool and its workers. */

/** A function that a worker can find: the URL of a module, and the name of one of its exports. */
export interface Task<In, Out> {
  module: string;
  name: string;
  /** Never set: it carries the function's types to `WorkerPool.run`. */
  signature?: (input: In) => Out;
}

/** A worker's first message. */
export interface Greeting {
  /** The tickets of its calls that nobody has claimed yet, in shared memory. Free slots hold 0. */
  tickets: Int32Array;
  /** Holds the last ticket that nobody waits for any more, in shared memory. */
  abandoned: Int32Array;
  /** A module to import while there is no work. */
  preload?: string;
}

/** One call, from the pool to a worker. */
export interface Call {
  module: string;
  name: string;
  input: unknown;
  /** The call's number, which is never 0, and where that lies among the worker's tickets. */
  ticket: number;
  slot: number;
}

/** A worker claims a call to run it, and the pool to move it. Only the first succeeds. */
export function claim(tickets: Int32Array, { ticket, slot }: Call): boolean {
  return Atomics.compareExchange(tickets, slot, ticket, 0) === ticket;
}

/** A worker's answer. Cloning forgets an error's class, so `badInput` tells of an `InputError`. */
export type Reply = { output: unknown } | { error: Error; badInput: boolean };

/**
 * Names `exported`, which `module` must export under its own name, as a task. Its input and output
 * must survive structured cloning, and the output's buffers are moved, so it must not keep them.
 */
export function defineTask<In, Out>(
  module: string,
  exported: (input: In) => Out | Promise<Out>,
): Task<In, Out> {
  return { module, name: exported.name };
}
