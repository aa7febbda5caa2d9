/** Turns a frame's feedback into what each chunk is worth. */
import { NONE } from "./layout.ts";
import type { Entry } from "./residency.ts";

/** A chunk keeps its worth for this many reports, so that a camera that shakes evicts nothing. */
const HELD_REPORTS = 8;
/** One level hardly ever does better than to quarter the error. */
const BEST_GAIN = 4;

/** Sets the entries' `worth` and `wantedAt`. */
export class Wants {
  readonly #entries: Entry[];
  /** Of chunks that have all the same patches as just one of the next level, that one. */
  readonly #heirs = new Map<Entry, Entry>();
  #reports = 0;

  constructor(entries: Entry[]) {
    this.#entries = entries.filter(({ tier }) => tier > 0);
    const entryOf = new Map(entries.map((entry) => [entry.chunk, entry]));
    for (const entry of this.#entries) {
      const { finer } = entry.chunk;
      if (finer.length === 1) this.#heirs.set(entry, entryOf.get(finer[0])!);
    }
  }

  /**
   * Returns the entries that are wanted and have no room, and whether any is only being held, which
   * `mayHold` allows. It changes `worths`.
   */
  update(
    worths: Float32Array,
    tolerancePx: number,
    mayHold: boolean,
  ): { missing: Entry[]; isHolding: boolean } {
    const now = ++this.#reports;
    const missing: Entry[] = [];
    let isHolding = false;
    for (const entry of this.#entries) {
      const worth = worths[entry.chunk.id];
      if (worth > 0) {
        entry.worth = worth;
        entry.wantedAt = now;
        if (entry.address === NONE) missing.push(entry);
        // A frame cannot see past a missing level. Asking for the next saves a round trip.
        const heir = !entry.isComplete && worth > BEST_GAIN * tolerancePx && this.#heirs.get(entry);
        if (heir) worths[heir.chunk.id] = Math.max(worths[heir.chunk.id], worth / BEST_GAIN);
      } else if (entry.worth > 0) {
        if (mayHold && now - entry.wantedAt < HELD_REPORTS) {
          isHolding = true;
        } else entry.worth = 0;
      }
    }
    return { missing, isHolding };
  }
}
