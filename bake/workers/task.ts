/** What passes between a pool and its workers. */

/** A function that a worker can find: the URL of a module, and the name of one of its exports. */
export interface Task<In, Out> {
  module: string;
  name: string;
  /** Never set: it carries the function's types to `WorkerPool.run`. */
  signature?: (input: In) => Out;
}

/** One call, from the pool to a worker. */
export interface Call {
  module: string;
  name: string;
  input: unknown;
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
