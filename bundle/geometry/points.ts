/**
 * Positions against a guess. A miss has one spread along the normal, one along a tangent and one
 * across both, but turning it into that frame would round it. So x, y and z are coded in turn, each
 * as a Gaussian of that shape would have it, given those before.
 */
import { within } from "../byte_stream.ts";
import { Numbers, Trend } from "../entropy/numbers.ts";
import type { Coder } from "../entropy/range_coder.ts";
import { GRID_REACH } from "../level.ts";
import { dot, triple } from "./triple.ts";

const MEMORY = 12;
/** In strides. Rounding alone misses by about this. */
const LEAST_SPREAD = 0.25;
/** How far one coordinate's miss changes what is expected of the next. */
const SURPRISE = 0.25;

/** Codes positions of one kind. Its caller sets the first three fields for each. */
export class Points {
  readonly guess = triple();
  /** At right angles, and each of unit length or zero. */
  readonly normal = triple();
  readonly tangent = triple();
  /** The last position, less its guess. */
  readonly miss = triple();
  readonly #numbers: Numbers;
  readonly #normalMisses = new Trend(MEMORY);
  readonly #tangentMisses = new Trend(MEMORY);
  readonly #otherMisses = new Trend(MEMORY);

  constructor(coder: Coder) {
    this.#numbers = new Numbers(coder);
  }

  /** Coordinates are multiples of `stride`. Misses are taken to be in proportion to `scale`. */
  code(positions: Int32Array, vertex: number, stride: number, scale: number): void {
    const { guess, normal: n, tangent: t, miss } = this, at = 3 * vertex;
    // The covariance in strides is c I + a n nᵀ + b t tᵀ, factored as L D Lᵀ.
    const c = variance(this.#otherMisses, scale / stride);
    const a = variance(this.#normalMisses, scale / stride) - c;
    const b = variance(this.#tangentMisses, scale / stride) - c;
    const xx = a * n[0] * n[0] + b * t[0] * t[0] + c;
    const xy = a * n[0] * n[1] + b * t[0] * t[1];
    const xz = a * n[0] * n[2] + b * t[0] * t[2];
    const yPerX = xy / xx, zPerX = xz / xx;
    const yy = a * n[1] * n[1] + b * t[1] * t[1] + c - yPerX * xy;
    const yz = a * n[1] * n[2] + b * t[1] * t[2] - yPerX * xz, zPerY = yz / yy;
    const zz = a * n[2] * n[2] + b * t[2] * t[2] + c - zPerX * xz - zPerY * yz;

    for (let k = 0, gain = 1, x = 0, y = 0; k < 3; k++) {
      const mean = guess[k] / stride + (k === 1 ? yPerX * x : zPerX * x + zPerY * y);
      const spread = Math.sqrt(k === 0 ? xx : k === 1 ? yy : zz);
      const value = this.#numbers.code(positions[at + k] / stride, mean, gain * spread);
      positions[at + k] = within(stride * value, -GRID_REACH, GRID_REACH - 1, "a position");
      miss[k] = stride * value - guess[k];
      if (k === 0) x = value - mean;
      else y = value - mean;
      gain += SURPRISE * (Math.abs(value - mean) / spread - gain);
    }

    const height = dot(miss, n), lead = dot(miss, t);
    const rest = Math.abs(dot(miss, miss) - height * height - lead * lead);
    this.#normalMisses.add(Math.abs(height) / scale);
    this.#tangentMisses.add(Math.abs(lead) / scale);
    this.#otherMisses.add(Math.sqrt(rest / (2 - dot(t, t))) / scale);
  }
}

function variance(misses: Trend, scale: number): number {
  const spread = scale * misses.mean + LEAST_SPREAD;
  return spread * spread;
}
