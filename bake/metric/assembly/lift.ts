// |v × d|² = dᵀ(|v|²I - vvᵀ)d, so a form A covers v in every direction exactly when
// A - |v|²I + vvᵀ is positive semidefinite. The fitted form is rounded first, and its diagonal is
// then raised a step at a time until that holds for every vector: what is stored is what is proved.

import type { List } from "../../kernel/assembly/arrays.ts";
import { add, scale, sub } from "../../kernel/assembly/vec3.ts";
import { mul, padded, xsOf, ysOf, zsOf } from "./lanes.ts";

/**
 * Taken off the diagonal for the test. A factorisation that succeeds is exact for a matrix that is
 * off by a few roundings of its entries, and those are far smaller.
 */
const ROUNDING: f32 = 1e-5;

/** A fitted form in whole `step`s. */
export function rounded(fitted: StaticArray<f32>, step: f32): StaticArray<i32> {
  const form = new StaticArray<i32>(6);
  for (let k = 0; k < 3; k++) {
    form[k] = max(0, i32(floor(fitted[k] / step)));
    form[k + 3] = i32(nearest(fitted[k + 3] / step));
  }
  return form;
}

/** Raises a form, in `step`s of `unit` squared, until it covers vectors no longer than `unit`. */
export function lift(form: StaticArray<i32>, step: f32, unit: f32, vectors: List<v128>): void {
  const values = padded(vectors), count = vectors.length, tested = new StaticArray<f32>(6);
  const perUnit: f32 = 1 / unit;
  // Far past the identity, which covers anything, only a NaN could still be uncovered.
  for (let i = 0; step * f32(form[0]) < 4;) {
    for (let k = 0; k < 6; k++) tested[k] = step * f32(form[k]) - (k < 3 ? ROUNDING : 0);
    for (; i < count; i += 4) {
      const a = scale(values[i], perUnit), b = scale(values[i + 1], perUnit);
      const c = scale(values[i + 2], perUnit), d = scale(values[i + 3], perUnit);
      if (Coverage.of(tested, a, b, c, d) != 15) break;
    }
    if (i >= count) break;
    for (let k = 0; k < 3; k++) form[k]++;
  }
}

export class Coverage {
  /**
   * A bit for each of four vectors that `form` covers in every direction. A matrix is positive
   * definite if the pivots of its LDLᵀ factors are positive.
   */
  @inline
  static of(form: StaticArray<f32>, a: v128, b: v128, c: v128, d: v128): i32 {
    const x = xsOf(a, b, c, d), y = ysOf(a, b, c, d), z = zsOf(a, b, c, d);
    const xx = sub(f32x4.splat(form[0]), add(mul(y, y), mul(z, z)));
    const yy = sub(f32x4.splat(form[1]), add(mul(x, x), mul(z, z)));
    const zz = sub(f32x4.splat(form[2]), add(mul(x, x), mul(y, y)));
    const xy = add(f32x4.splat(form[3]), mul(x, y)), xz = add(f32x4.splat(form[4]), mul(x, z));
    const yz = add(f32x4.splat(form[5]), mul(y, z));
    const yOverX = f32x4.div(xy, xx), zOverX = f32x4.div(xz, xx);
    const second = sub(yy, mul(yOverX, xy)), coupling = sub(yz, mul(yOverX, xz));
    const third = sub(sub(zz, mul(zOverX, xz)), f32x4.div(mul(coupling, coupling), second));
    return i32x4.bitmask(v128.and(isPositive(xx), v128.and(isPositive(second), isPositive(third))));
  }
}

function isPositive(a: v128): v128 {
  return f32x4.gt(a, f32x4.splat(0));
}
