/** Turns a frame's feedback into what each chunk is worth. */
import { NONE } from "./layout.ts";
import type { Entry } from "./residency.ts";

/** A chunk keeps its worth for this many reports, so that a camera that shakes evicts nothing. */
const HELD_REPORTS = 8;
/** A guess at a level's error is taken this low, so that little is fetched on a wrong one. */
const CAUTION = 0.85;

/** The only chunk that follows another, and the share of the error that the other should leave. */
interface Heir {
  id: number;
  share: number;
}

/** Sets the entries' `worth` and `wantedAt`. */
export class Wants {
  readonly #entries: Entry[];
  readonly #heirs = new Map<Entry, Heir>();
  #reports = 0;

  constructor(entries: Entry[]) {
    this.#entries = entries.filter(({ grade }) => grade > 0);
    for (const entry of this.#entries) {
      const { chunk: { finer, grade }, asset: { bundle: { header: { levels } } } } = entry;
      if (finer.length !== 1) continue;
      const share = CAUTION * Math.min(levels[grade].meanError / levels[grade - 1].meanError, 1);
      this.#heirs.set(entry, { id: finer[0].id, share });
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
        const heir = entry.isComplete ? undefined : this.#heirs.get(entry);
        if (heir && worth * heir.share > tolerancePx) {
          worths[heir.id] = Math.max(worths[heir.id], worth * heir.share);
        }
      } else if (entry.worth > 0) {
        if (mayHold && now - entry.wantedAt < HELD_REPORTS) {
          isHolding = true;
        } else entry.worth = 0;
      }
    }
    return { missing, isHolding };
  }
}
