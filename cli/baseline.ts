/** Holds a benchmark against an earlier one. */
import * as v from "valibot";
import type { SourceIo } from "../bake/sources/source.ts";
import { InputError } from "../bundle/input_error.ts";
import { JsonFile } from "../runtime/scene/json_file.ts";

/** The rises that count as regressions. Times are noisy, and counts are not. */
export const ALLOWED_RISE = { frameMs: 0.15, counts: 0.02 };

/** The figures that no adapter has a say in. */
const COUNTS = ["triangles", "residentBytes", "fetchedBytes"] as const;

const MISSING = 'is missing; a baseline is the output of "bench --json"';
const amount = v.pipe(v.number("must be a number"), v.minValue(0, "must not be negative"));
const baselineSchema = v.object({
  adapter: v.string("must be text"),
  frameMs: v.object({ median: amount }, MISSING),
  triangles: amount,
  residentBytes: v.optional(amount),
  fetchedBytes: v.optional(amount),
  settings: v.optional(v.record(v.string(), v.unknown(), "must be an object")),
}, MISSING);

/** What is compared of a benchmark. */
export type Baseline = v.InferOutput<typeof baselineSchema>;

/** Reads an earlier `bench --json`. */
export async function readBaseline(path: string, io: SourceIo): Promise<Baseline> {
  return new JsonFile(await io.read(path), path).read([], baselineSchema);
}

/** Refuses a baseline whose times say nothing about `adapter`. */
export function checkAdapter(path: string, baseline: Baseline, adapter: string): void {
  if (baseline.adapter === adapter) return;
  throw new InputError(
    `Cannot compare with ${path}: it was timed on "${baseline.adapter}", and this is "${adapter}". ` +
      "To compare triangles and bytes alone, add --counts-only",
  );
}

/** The settings that two runs do not share, each as a phrase. */
export function differences(before: Baseline, now: Baseline): string[] {
  return Object.entries(before.settings ?? {})
    .filter(([name, value]) => now.settings?.[name] !== value)
    .map(([name, value]) => `${name} was ${value} and is ${now.settings?.[name]}`);
}

/** The figures that have risen by more than is allowed, each as a phrase. */
export function regressions(before: Baseline, now: Baseline, countsOnly = false): string[] {
  const { frameMs, counts } = ALLOWED_RISE;
  const rise = (what: string, from: number, to: number, allowed: number): string[] => {
    if (to <= from * (1 + allowed)) return [];
    const [a, b] = [from, to].map((value) => Number(value.toFixed(2)));
    return [`${what} rose from ${a} to ${b}, more than ${Math.round(100 * allowed)}%`];
  };
  const slower = rise("the median frameMs", before.frameMs.median, now.frameMs.median, frameMs);
  const larger = countsOf(before, now).flatMap((count) => rise(...count, counts));
  return countsOnly ? larger : [...slower, ...larger];
}

/** The counts that have fallen so far that the baseline would hide a regression, as phrases. */
export function gains(before: Baseline, now: Baseline): string[] {
  return countsOf(before, now)
    .filter(([, from, to]) => to < from * (1 - ALLOWED_RISE.counts))
    .map(([what, from, to]) => `${what} fell from ${from} to ${to}`);
}

function countsOf(before: Baseline, now: Baseline): [what: string, from: number, to: number][] {
  return COUNTS.flatMap((name) => {
    const [from, to] = [before[name], now[name]];
    // What is evicted and read again under a budget depends on timing.
    const isSteady = name !== "fetchedBytes" || now.settings?.budgetMiB === undefined;
    return isSteady && from !== undefined && to !== undefined ? [[name, from, to]] : [];
  });
}
