/**
 * The coarse steps that a level's numbers keep to. A writer finds them from the numbers alone, so
 * any level can be stored exactly, and those that the baker has rounded take fewer bits.
 */
import { within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import { type Coder, evenOdds } from "../entropy/range_coder.ts";
import { GRID_REACH } from "../level.ts";
import { PATCH_UNIT } from "../pattern.ts";

const MOST_SHIFT = 15;
/** Half of a lattice's points lie on the next coarser one too, and a few have left it. */
const SHARE_OFF_LATTICE = 0.25;
const HALVING_CONTEXTS = 3;
const COUNTED_HALVINGS = 3;

/** Codes the strides that runs of positions or normals are multiples of. */
export class Strides {
  readonly #series: Series;
  #last = 1;

  constructor(coder: Coder) {
    this.#series = new Series(coder);
  }

  /** For the values from `first` up to `end`. */
  code(values: Int32Array | Uint8Array, first: number, end: number): number {
    let divisor = 0;
    for (let i = first; i < end && divisor !== 1; i++) {
      divisor = commonDivisor(divisor, Math.abs(values[i]));
    }
    const stride = this.#series.code(divisor || 1, this.#last, this.#last);
    return this.#last = within(stride, 1, GRID_REACH, "a stride");
  }
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** Codes the cells of a source level's lattices, which are powers of two. */
export class Cells {
  readonly #series: Series;
  readonly #counts = new Int32Array(MOST_SHIFT + 1);
  #last = 0;

  constructor(coder: Coder) {
    this.#series = new Series(coder);
  }

  /** For one axis of the vertices from `first` up to `end`, along a side of so many segments. */
  code(uvs: Uint16Array, axis: number, first: number, end: number, segments: number): number {
    const counts = this.#counts.fill(0);
    for (let vertex = first; vertex < end; vertex++) {
      const value = uvs[2 * vertex + axis] | PATCH_UNIT;
      counts[31 - Math.clz32(value & -value)]++;
    }
    let shift = 0;
    for (let off = counts[0]; off <= SHARE_OFF_LATTICE * (end - first);) off += counts[++shift];
    const size = 32 - Math.clz32(segments);
    shift = within(this.#series.code(shift, this.#last - size), 0, MOST_SHIFT, "a lattice");
    this.#last = shift + size;
    return 1 << shift;
  }
}

/** A cell, halved some times. It rounds down, but not to nothing. */
export function halved(cell: number, halvings: number): number {
  return cell >> halvings || 1;
}

/** How often a cell must be halved to divide both of two numbers. */
export function halvingsFor(cell: number, a: number, b = 0): number {
  let halvings = 0;
  // As integers: a remainder of -0 would turn every later one into slow floating point.
  a = Math.abs(a), b = Math.abs(b);
  while (a % halved(cell, halvings) !== 0 || b % halved(cell, halvings) !== 0) halvings++;
  return halvings;
}

/** Codes how often a vertex's lattice is halved, which is seldom. */
export class Halvings {
  readonly #odds = evenOdds(HALVING_CONTEXTS * COUNTED_HALVINGS);

  constructor(private readonly coder: Coder) {}

  code(halvings: number, cell: number, context = 0): number {
    let count = 0;
    for (; cell >> count > 1; count++) {
      const at = COUNTED_HALVINGS * context + Math.min(count, COUNTED_HALVINGS - 1);
      if (!this.coder.bit(this.#odds, at, count < halvings)) break;
    }
    return count;
  }
}
