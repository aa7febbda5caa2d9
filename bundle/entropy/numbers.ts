/** Whole numbers against a guess, in a Rice code whose unary part is range coded. */
import { MalformedPage } from "../byte_stream.ts";
import { type Coder, oddsOf } from "./range_coder.ts";

/** Values lie within this. A guess or a spread that does not, or is no number, counts as zero. */
const REACH = 1 << 24;
/** Spreads below 1 in eighths, then the lower and upper half of any octave. */
const SPREAD_CLASSES = 10;
/** After this many steps of the unary part, each is twice as wide as the last. */
const EVEN_STEPS = 7;
const MOST_SHIFT = 26;
const SERIES_MEMORY = 128;

/** As for a geometric distribution of each class's mean, and worth a few bits of experience. */
const FIRST_ODDS = Int32Array.from({ length: SPREAD_CLASSES * (EVEN_STEPS + 1) }, (_, context) => {
  const kind = Math.floor(context / (EVEN_STEPS + 1));
  return oddsOf(1 / (kind < 8 ? 1 + (2 * kind + 1) / 8 : kind - 5), 16);
});

/** Codes numbers of one kind, and learns the shape of their misses. */
export class Numbers {
  readonly #odds = FIRST_ODDS.slice();

  constructor(private readonly coder: Coder) {}

  /** `guess` need not be whole. `spread` is about how far it will miss. */
  code(value: number, guess: number, spread: number): number {
    const halves = Math.abs(guess) < REACH ? Math.floor(2 * guess) | 0 : 0;
    return this.#code(value | 0, halves, spread < REACH ? 8 * spread | 0 : 0);
  }

  /** Apart, and in integers, since a call that is not inlined boxes its fractions. */
  #code(value: number, halves: number, eighths: number): number {
    // Values are ranked by their distance from the guess.
    const nearest = halves + 1 >> 1, sign = halves & 1 ? 1 : -1;
    const miss = Math.imul(sign, value - nearest);
    let rank = miss << 1 ^ miss >> 31, least = 0, shift = Math.max(28 - Math.clz32(eighths), 0);
    const first = (EVEN_STEPS + 1) * (eighths < 8 ? eighths : 6 + (eighths >> shift + 2));
    for (let step = 0; this.coder.bit(this.#odds, first + step, rank >= least + (1 << shift));) {
      least += 1 << shift;
      if (step < EVEN_STEPS) step++;
      else if (++shift > MOST_SHIFT) throw new MalformedPage("a number in it has no end");
    }
    rank = shift === 0 ? least : least + this.coder.bits(shift, rank - least);
    return nearest + Math.imul(sign, rank >> 1 ^ -(rank & 1));
  }
}

/** A running mean that follows about the latest `memory` values. */
export class Trend {
  mean = 0.5;
  #count = 1;

  constructor(private readonly memory: number) {}

  add(value: number): void {
    if (this.#count < this.memory) this.#count++;
    this.mean += (value - this.mean) / this.#count;
  }
}

/** Numbers whose spread is learnt too. */
export class Series {
  readonly #numbers: Numbers;
  readonly #misses = new Trend(SERIES_MEMORY);

  constructor(coder: Coder) {
    this.#numbers = new Numbers(coder);
  }

  /** Misses are taken to be in proportion to `scale`, which is positive. */
  code(value: number, guess: number, scale = 1): number {
    value = this.#numbers.code(value, guess, scale * this.#misses.mean);
    this.#misses.add(Math.abs(value - guess) / scale);
    return value;
  }
}
