// Equation 5 of Lambert, Bénard and Guennebaud 2018: the quadratic form nearest to E(d)² =
// max |v × d|² over some directions, and above it in all of them. In an orthonormal basis that is a
// projection on a polytope, which Hildreth's method finds one constraint at a time. The result is
// only a good start: `lift.ts` makes it a bound.

import type { List } from "../../kernel/assembly/arrays.ts";
import { addScaled, dot, scale, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

const DIRECTIONS = 128;
const GROUPS = DIRECTIONS / 4;
export const TERMS = 6;
const ITERATIONS = 96;
/** Finer than the stored coefficients. */
const CLOSE_ENOUGH: f32 = 1e-3;

/** A number for each direction, read one or four at a time. */
class Column {
  values: StaticArray<f32> = new StaticArray<f32>(DIRECTIONS);

  @inline
  group(g: i32): v128 {
    return v128.load(changetype<usize>(this.values) + 16 * g);
  }

  @inline
  setGroup(g: i32, value: v128): void {
    v128.store(changetype<usize>(this.values) + 16 * g, value);
  }

  dot(other: Column): f32 {
    let sum: f32 = 0;
    for (let i = 0; i < DIRECTIONS; i++) sum += this.values[i] * other.values[i];
    return sum;
  }

  addScaled(other: Column, factor: f32): void {
    for (let g = 0; g < GROUPS; g++) {
      this.setGroup(g, addScaled(this.group(g), other.group(g), factor));
    }
  }
}

export class Fitter {
  /** xx, yy, zz, xy, xz, yz of the fitted form. */
  form: StaticArray<f32> = new StaticArray<f32>(TERMS);
  /** The mean of E(d) over the directions. */
  meanError: f32 = 0;
  private x: Column = new Column();
  private y: Column = new Column();
  private z: Column = new Column();
  /** The six terms over the directions, as basis * triangle: their QR factors. */
  private basis: StaticArray<Column> = new StaticArray<Column>(TERMS);
  private triangle: StaticArray<f32> = new StaticArray<f32>(TERMS * TERMS);
  /** How far the form is below E², and each constraint's multiplier. */
  private shortfall: Column = new Column();
  private multiplier: Column = new Column();

  /** Spreads the directions over a hemisphere on a Fibonacci spiral: E(d) = E(-d). */
  constructor() {
    const basis = this.basis;
    for (let k = 0; k < TERMS; k++) basis[k] = new Column();
    for (let i = 0; i < DIRECTIONS; i++) {
      const z = (f32(i) + 0.5) / f32(DIRECTIONS), angle = f32(i) * Mathf.PI * (3 - sqrt<f32>(5));
      const radius = sqrt<f32>(1 - z * z),
        x = radius * Mathf.cos(angle),
        y = radius * Mathf.sin(angle);
      this.x.values[i] = x;
      this.y.values[i] = y;
      this.z.values[i] = z;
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
    form.fill(0);
    for (let k = 0; k < TERMS; k++) this.raise(k, basis[k].dot(this.shortfall));

    this.multiplier.values.fill(0);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const i = this.worstConstraint();
      if (abs(this.shortfall.values[i]) < CLOSE_ENOUGH) break;
      let squaredNorm: f32 = 0;
      for (let k = 0; k < TERMS; k++) squaredNorm += basis[k].values[i] * basis[k].values[i];
      const step = max(this.shortfall.values[i] / squaredNorm, -this.multiplier.values[i]);
      this.multiplier.values[i] += step;
      for (let k = 0; k < TERMS; k++) this.raise(k, step * basis[k].values[i]);
    }

    for (let k = TERMS - 1; k >= 0; k--) {
      for (let j = k + 1; j < TERMS; j++) form[k] -= this.triangle[TERMS * k + j] * form[j];
      form[k] /= this.triangle[TERMS * k + k];
    }
  }

  /** Sets the shortfall to E², by |v × d|² = |v|² - (v · d)². */
  private measure(vectors: List<v128>): void {
    let sum: f32 = 0;
    for (let g = 0; g < GROUPS; g++) {
      const x = this.x.group(g), y = this.y.group(g), z = this.z.group(g);
      let most = f32x4.splat(0);
      for (let i = 0; i < vectors.length; i++) {
        const v = vectors.at(i),
          along = addScaled(addScaled(scale(x, xOf(v)), y, yOf(v)), z, zOf(v));
        most = f32x4.pmax(most, f32x4.sub(f32x4.splat(dot(v, v)), f32x4.mul(along, along)));
      }
      this.shortfall.setGroup(g, most);
    }
    for (let i = 0; i < DIRECTIONS; i++) sum += sqrt(this.shortfall.values[i]);
    this.meanError = sum / f32(DIRECTIONS);
  }

  private raise(term: i32, amount: f32): void {
    this.form[term] += amount;
    this.shortfall.addScaled(this.basis[term], -amount);
  }

  /** The one most broken, or most slack though it still pushes. */
  private worstConstraint(): i32 {
    let worst = 0, most = -f32.MAX_VALUE;
    for (let i = 0; i < DIRECTIONS; i++) {
      const shortfall = this.shortfall.values[i];
      const fault = select(abs(shortfall), shortfall, this.multiplier.values[i] > 0);
      if (fault <= most) continue;
      most = fault;
      worst = i;
    }
    return worst;
  }
}
