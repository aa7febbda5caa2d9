/** How long this thread goes without a turn of its event loop. */

/** The longest gaps, in milliseconds. */
export interface Stalls {
  whole: number;
  /** Less the time in calls that wait for the GPU. In Deno they block. */
  own: number;
}

let waitedMs = 0;

function countWaits<T>(prototype: T, name: keyof T): void {
  const call = prototype[name] as (...args: unknown[]) => unknown;
  prototype[name] = function (this: T, ...args: unknown[]): unknown {
    const start = performance.now(), result = call.apply(this, args);
    waitedMs += performance.now() - start;
    return result;
  } as T[keyof T];
}
countWaits(GPUBuffer.prototype, "mapAsync");
countWaits(GPUQueue.prototype, "submit");

/** The result of `work`, with the stalls while it ran and `counts` was true. */
export async function withStalls<T>(
  work: () => Promise<T>,
  counts: () => boolean,
): Promise<T & Stalls> {
  const stalls = { whole: 0, own: 0 };
  let last = performance.now();
  const tick = (): void => {
    const now = performance.now();
    if (!counts()) [last, waitedMs] = [now, 0];
    stalls.whole = Math.max(stalls.whole, now - last);
    stalls.own = Math.max(stalls.own, now - last - waitedMs);
    [last, waitedMs] = [now, 0];
  };
  const timer = setInterval(tick, 2);
  const result = await work().finally(() => clearInterval(timer));
  tick();
  return { ...result, ...stalls };
}
