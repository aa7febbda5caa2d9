/** An adaptive binary range coder (Martin 1979), in 30 bits so that it needs no wider integers. */
import { MalformedPage } from "../byte_stream.ts";

/**
 * A writer stores the value that it is given, and a reader ignores that and reads one. Both return
 * it, so one walk serves both directions and they cannot disagree.
 */
export interface Coder {
  /** A bit, whose odds are learnt in `odds[context]`. */
  bit(odds: Int32Array, context: number, bit: boolean): boolean;
  /** The low `count` bits of a value, at even odds. */
  bits(count: number, value: number): number;
}

const LEAST_RANGE = 1 << 22;
/** The most bits that are coded in one step. */
const CHUNK = 10;
/** Odds move by about one over their count, which stops here. */
const MOST_COUNT = 128;

/** The chance of a 0 in 65536ths, over a byte that counts the bits which it was learnt from. */
export function oddsOf(chance: number, count: number): number {
  return Math.floor(65536 * chance) << 8 | count;
}

/** For some contexts that nothing is known of. */
export function evenOdds(contexts: number): Int32Array {
  return new Int32Array(contexts).fill(oddsOf(0.5, 2));
}

function splitOf(range: number, state: number): number {
  return (range >> 12) * (state >> 12 | 1);
}

function learnt(state: number, bit: boolean): number {
  const chance = state >> 8, count = state & 255, shift = 31 - Math.clz32(count);
  const moved = bit ? chance - (chance >> shift) : chance + (65535 - chance >> shift);
  return moved << 8 | (count < MOST_COUNT ? count + 1 : count);
}

/** Writes a page. */
export class RangeWriter implements Coder {
  /** In base 256, with the carries left for `finish`. */
  readonly #digits = [0, 0, 0];
  #range = 1 << 24;

  bit(odds: Int32Array, context: number, bit: boolean): boolean {
    const split = splitOf(this.#range, odds[context]);
    odds[context] = learnt(odds[context], bit);
    if (bit) this.#narrow(split, this.#range - split);
    else this.#narrow(0, split);
    return bit;
  }

  bits(count: number, value: number): number {
    for (let left = count; left > 0; left -= CHUNK) {
      const taken = Math.min(left, CHUNK), step = this.#range >> taken;
      this.#narrow(step * (value >> left - taken & (1 << taken) - 1), step);
    }
    return value & (1 << count) - 1;
  }

  /** All that was written. */
  finish(): Uint8Array {
    const bytes = new Uint8Array(this.#digits.length);
    for (let i = bytes.length - 1, carry = 0; i >= 0; i--) {
      bytes[i] = carry += this.#digits[i];
      carry >>= 8;
    }
    return bytes;
  }

  #narrow(start: number, range: number): void {
    this.#digits[this.#digits.length - 1] += start;
    for (; range < LEAST_RANGE; range <<= 8) this.#digits.push(0);
    this.#range = range;
  }
}

/** Reads what a `RangeWriter` wrote. */
export class RangeReader implements Coder {
  #at = 0;
  #code = 0;
  #range = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.#narrow(0, 1);
  }

  bit(odds: Int32Array, context: number): boolean {
    const split = splitOf(this.#range, odds[context]), bit = this.#code >= split;
    odds[context] = learnt(odds[context], bit);
    this.#narrow(bit ? split : 0, bit ? this.#range - split : split);
    return bit;
  }

  bits(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left -= CHUNK) {
      const taken = Math.min(left, CHUNK), step = this.#range >> taken;
      const chunk = this.#code / step | 0;
      if (chunk >> taken !== 0) throw new MalformedPage("its code is out of range");
      this.#narrow(step * chunk, step);
      value = value << taken | chunk;
    }
    return value;
  }

  /** Fails unless the page ends here, as a writer would have ended it. */
  finish(): void {
    if (this.#at < this.bytes.length) throw new MalformedPage("it has the wrong size");
    if (this.#code !== 0) throw new MalformedPage("its code does not come out even");
  }

  #narrow(start: number, range: number): void {
    let code = this.#code - start;
    for (; range < LEAST_RANGE; range <<= 8) {
      if (this.#at === this.bytes.length) throw new MalformedPage("it ends early");
      code = code << 8 | this.bytes[this.#at++];
    }
    this.#code = code;
    this.#range = range;
  }
}
