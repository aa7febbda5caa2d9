/** Turning many tasks and several stages into one figure of progress. */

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

/** Given each stage's share of the whole, a function that starts a stage and gives its `Report`. */
export function stageReporter<Stage extends string>(
  shares: Record<Stage, number>,
  onProgress?: (stage: string, fraction: number) => void,
): (stage: Stage) => Report {
  let finished = 0;
  return (stage) => {
    const before = finished;
    finished += shares[stage];
    const report: Report = (fraction) =>
      onProgress?.(stage, Math.min(before + fraction * shares[stage], 1));
    report(0);
    return report;
  };
}
