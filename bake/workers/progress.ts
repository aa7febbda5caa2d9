/** Turning many tasks and several stages into one figure of progress. */
import { sharedArray } from "./share.ts";

/** Told how much of something is done, from 0 to 1. */
export type Report = (fraction: number) => void;

/** `Promise.all`, reporting the share of the tasks that have ended. */
export function allWithProgress<T>(tasks: Promise<T>[], report: Report): Promise<T[]> {
  let done = 0;
  return Promise.all(tasks.map(async (task) => {
    const result = await task;
    report(++done / tasks.length);
    return result;
  }));
}

/** How far workers are with something long: `done[0]` of `total`, in shared memory. */
export interface Counter {
  done: Int32Array;
  total: number;
}

const POLL_MS = 100;

/** A counter at zero. */
export function createCounter(total: number): Counter {
  return { done: sharedArray(Int32Array, 1), total };
}

/** Waits for `work`, and meanwhile reports the counter that it advances. */
export async function withPolling<T>(
  work: Promise<T>,
  { done, total }: Counter,
  report: Report,
): Promise<T> {
  const timer = setInterval(() => report(Math.min(done[0] / total, 1)), POLL_MS);
  try {
    const result = await work;
    report(1);
    return result;
  } finally {
    clearInterval(timer);
  }
}

/**
 * Given each stage's share of the whole, a function that starts a stage and gives its `Report`.
 * Stages may overlap: the one that is named is the first in `shares` that has not ended.
 */
export function stageReporter<Stage extends string>(
  shares: Record<Stage, number>,
  onProgress?: (stage: string, fraction: number) => void,
): (stage: Stage) => Report {
  const stages = Object.keys(shares) as Stage[];
  const fractions = stages.map(() => 0);
  return (stage) => {
    const index = stages.indexOf(stage);
    const report: Report = (fraction) => {
      fractions[index] = Math.max(fractions[index], fraction);
      const whole = stages.reduce((sum, name, i) => sum + shares[name] * fractions[i], 0);
      onProgress?.(stages.find((_, i) => fractions[i] < 1) ?? stages.at(-1)!, Math.min(whole, 1));
    };
    report(0);
    return report;
  };
}
