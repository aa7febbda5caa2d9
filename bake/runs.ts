/** Splits 0..count into runs that each weigh about `most`, or one item if that weighs more. */
export function runsOf(count: number, most: number, weightOf: (i: number) => number): number[][] {
  const weights = Array.from({ length: count }, (_, i) => weightOf(i));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const even = total / Math.max(1, Math.round(total / most));
  const runs: number[][] = [[]];
  let sum = 0;
  weights.forEach((weight, i) => {
    if (sum >= even && weight > 0 && sum > 0) {
      runs.push([]);
      sum = 0;
    }
    runs.at(-1)!.push(i);
    sum += weight;
  });
  return runs;
}

/** As `runsOf`, for any items. No batch is empty. */
export function batchesOf<T>(items: T[], most: number, weightOf: (item: T) => number): T[][] {
  return runsOf(items.length, most, (i) => weightOf(items[i]))
    .filter((run) => run.length > 0).map((run) => run.map((i) => items[i]));
}
