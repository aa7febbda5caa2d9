/** Which chunks cannot be had, for how long, and what the user has been told. */
import { SourceChanged } from "../../bundle/byte_source.ts";
import { DamagedBundle } from "../../bundle/damaged_bundle.ts";
import type { BundleChunks } from "./chunks.ts";
import type { Entry } from "./residency.ts";

/** A damaged chunk is given up, and so is a replaced bundle. Any other fault pauses its bundle. */
export class Setbacks {
  readonly #damaged = new Set<Entry>();
  readonly #damagedAssets = new Set<BundleChunks>();
  /** The bundles whose last load failed, with when they may be tried again. */
  readonly #outages = new Map<BundleChunks, { until: number; isPaused: boolean }>();

  constructor(private readonly pauseMs: number) {}

  /** Whether some bundle's pause is over, and `resume` has yet to end it. */
  get isDue(): boolean {
    const now = performance.now();
    return this.#outages.values().some(({ until, isPaused }) => isPaused && until <= now);
  }

  /** Whether an entry is not to be asked for. */
  bars(entry: Entry): boolean {
    return this.#damaged.has(entry) || (this.#outages.get(entry.asset)?.isPaused ?? false);
  }

  /** Ends the pauses that are over by `time`. */
  resume(time: number): void {
    for (const outage of this.#outages.values()) outage.isPaused &&= outage.until > time;
  }

  /** Returns whether this is news: a bundle's first damage, or the start of an outage. */
  noteFailure(entry: Entry, error: Error): boolean {
    const { asset } = entry;
    if (error instanceof DamagedBundle) {
      this.#damaged.add(entry);
      return !this.#damagedAssets.has(asset) && !!this.#damagedAssets.add(asset);
    }
    const before = this.#outages.get(asset), isReplaced = error instanceof SourceChanged;
    if (before?.until === Infinity) return false;
    const until = isReplaced ? Infinity : performance.now() + this.pauseMs;
    this.#outages.set(asset, { until, isPaused: true });
    return !before || isReplaced;
  }

  noteSuccess({ asset }: Entry): void {
    if (!this.#outages.get(asset)?.isPaused) this.#outages.delete(asset);
  }
}
