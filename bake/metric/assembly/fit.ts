// Equation 5 of Lambert, Bénard and Guennebaud 2018: the quadratic form nearest to E(d)² =
// max |v × d|² over some directions, and above it in all of them. In an orthonormal basis that is a
// projection on a polytope, which Hildreth's method finds one constraint at a time. The result is
// only a good start: `lift.ts` makes it a bound.

import type { List } from "../../kernel/assembly/arrays.ts";
import { add, addScaled, sub, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import { findSquaredErrors, spiralDirections } from "./directions.ts";
import { Lanes, loadGroup, mul, storeGroup, sumOfLanes } from "./lanes.ts";

/** A power of two. */
const DIRECTIONS = 128;
const GROUPS = DIRECTIONS / 4;
export const TERMS = 6;
/** More make the lifted form no closer. */
const ITERATIONS = 24;
/** Finer than the stored coefficients. */
const CLOSE_ENOUGH: f32 = 1e-3;

/** A number for each direction, read one or four at a time. */
class Column {
  values: StaticArray<f32> = new StaticArray<f32>(DIRECTIONS);

  @inline
  group(g: i32): v128 {
    return loadGroup(this.values, g);
  }

  dot(other: Column): f32 {
    let sums = f32x4.splat(0);
    for (let g = 0; g < GROUPS; g++) sums = add(sums, mul(this.group(g), other.group(g)));
    return sumOfLanes(sums);
  }

  addScaled(other: Column, factor: f32): void {
    for (let g = 0; g < GROUPS; g++) {
      storeGroup(this.values, g, addScaled(this.group(g), other.group(g), factor));
    }
  }
}

export class Fitter {
  /** xx, yy, zz, xy, xz, yz of the fitted form. */
  form: StaticArray<f32> = new StaticArray<f32>(TERMS);
  /** The mean of E(d) over the directions. */
  meanError: f32 = 0;
  private directions: Lanes = new Lanes();
  /** The six terms over the directions, as basis * triangle: their QR factors. */
  private basis: StaticArray<Column> = new StaticArray<Column>(TERMS);
  private triangle: StaticArray<f32> = new StaticArray<f32>(TERMS * TERMS);
  /** E², and each constraint's multiplier. */
  private squaredError: Column = new Column();
  private multiplier: Column = new Column();

  constructor() {
    const basis = this.basis, directions = spiralDirections(DIRECTIONS);
    this.directions.set(directions);
    for (let k = 0; k < TERMS; k++) basis[k] = new Column();
    for (let i = 0; i < DIRECTIONS; i++) {
      const d = directions.at(i), x = xOf(d), y = yOf(d), z = zOf(d);
      basis[0].values[i] = x * x;
      basis[1].values[i] = y * y;
      basis[2].values[i] = z * z;
      basis[3].values[i] = 2 * x * y;
      basis[4].values[i] = 2 * x * z;
      basis[5].values[i] = 2 * y * z;
    }
    for (let k = 0; k < TERMS; k++) {
      for (let j = 0; j < k; j++) {
        this.triangle[TERMS * j + k] = basis[j].dot(basis[k]);
        basis[k].addScaled(basis[j], -this.triangle[TERMS * j + k]);
      }
      const norm = sqrt(basis[k].dot(basis[k]));
      this.triangle[TERMS * k + k] = norm;
      basis[k].addScaled(basis[k], 1 / norm - 1);
    }
  }

  /** Fits to vectors that are no longer than 1. */
  fit(vectors: List<v128>): void {
    const form = this.form, basis = this.basis;
    this.measure(vectors);
    for (let k = 0; k < TERMS; k++) form[k] = basis[k].dot(this.squaredError);

    this.multiplier.values.fill(0);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const i = this.worstConstraint();
      let shortfall = this.squaredError.values[i], squaredNorm: f32 = 0;
      for (let k = 0; k < TERMS; k++) {
        shortfall -= form[k] * basis[k].values[i];
        squaredNorm += basis[k].values[i] * basis[k].values[i];
      }
      if (abs(shortfall) < CLOSE_ENOUGH) break;
      const step = max(shortfall / squaredNorm, -this.multiplier.values[i]);
      this.multiplier.values[i] += step;
      for (let k = 0; k < TERMS; k++) form[k] += step * basis[k].values[i];
    }

    for (let k = TERMS - 1; k >= 0; k--) {
      for (let j = k + 1; j < TERMS; j++) form[k] -= this.triangle[TERMS * k + j] * form[j];
      form[k] /= this.triangle[TERMS * k + k];
    }
  }

  private measure(vectors: List<v128>): void {
    findSquaredErrors(this.directions, vectors, this.squaredError.values);
    let sums = f32x4.splat(0);
    for (let g = 0; g < GROUPS; g++) sums = add(sums, f32x4.sqrt(this.squaredError.group(g)));
    this.meanError = sumOfLanes(sums) / f32(DIRECTIONS);
  }

  /** The one most broken, or most slack though it still pushes. */
  private worstConstraint(): i32 {
    const squaredError = this.squaredError, multiplier = this.multiplier;
    const b = this.basis, f = this.form;
    const b0 = b[0], b1 = b[1], b2 = b[2], b3 = b[3], b4 = b[4], b5 = b[5];
    const f0 = f32x4.splat(f[0]), f1 = f32x4.splat(f[1]), f2 = f32x4.splat(f[2]);
    const f3 = f32x4.splat(f[3]), f4 = f32x4.splat(f[4]), f5 = f32x4.splat(f[5]);
    let worst = i32x4.splat(0), numbers = i32x4(0, 1, 2, 3);
    for (let g = 0; g < GROUPS; g++) {
      const first = add(add(mul(b0.group(g), f0), mul(b1.group(g), f1)), mul(b2.group(g), f2));
      const last = add(add(mul(b3.group(g), f3), mul(b4.group(g), f4)), mul(b5.group(g), f5));
      const shortfall = sub(squaredError.group(g), add(first, last));
      const pushes = f32x4.gt(multiplier.group(g), f32x4.splat(0));
      const fault = f32x4.pmax(shortfall, v128.and(f32x4.neg(shortfall), pushes));
      // Positive floats sort as integers do, and their lowest bits can carry the direction.
      worst = i32x4.max_s(worst, v128.or(v128.and(fault, i32x4.splat(-DIRECTIONS)), numbers));
      numbers = i32x4.add(numbers, i32x4.splat(4));
    }
    worst = i32x4.max_s(worst, v128.shuffle<i32>(worst, worst, 2, 3, 0, 1));
    return max(i32x4.extract_lane(worst, 0), i32x4.extract_lane(worst, 1)) & DIRECTIONS - 1;
  }
}
