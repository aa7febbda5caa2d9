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
  // Far past the identity, which covers anything, only a NaN could still be uncovered.
  for (let i = 0; step * f32(form[0]) < 4;) {
    i = firstUncovered(form, step, vectors, i, unit);
    if (i >= vectors.length) break;
    for (let k = 0; k < 3; k++) form[k]++;
  }
}

/** Four at a time: a matrix is positive definite if the pivots of its LDLᵀ factors are positive. */
function firstUncovered(
  form: StaticArray<i32>,
  step: f32,
  vectors: List<v128>,
  from: i32,
  unit: f32,
): i32 {
  const values = padded(vectors), count = vectors.length, perUnit: f32 = 1 / unit;
  const formXX = entry(form, 0, step), formYY = entry(form, 1, step), formZZ = entry(form, 2, step);
  const formXY = entry(form, 3, step), formXZ = entry(form, 4, step), formYZ = entry(form, 5, step);
  for (let i = from; i < count; i += 4) {
    const a = values[i], b = values[i + 1], c = values[i + 2], d = values[i + 3];
    const x = scale(xsOf(a, b, c, d), perUnit), y = scale(ysOf(a, b, c, d), perUnit);
    const z = scale(zsOf(a, b, c, d), perUnit);
    const xx = sub(formXX, add(mul(y, y), mul(z, z))), xy = add(formXY, mul(x, y));
    const yy = sub(formYY, add(mul(x, x), mul(z, z))), xz = add(formXZ, mul(x, z));
    const zz = sub(formZZ, add(mul(x, x), mul(y, y))), yz = add(formYZ, mul(y, z));
    const yOverX = f32x4.div(xy, xx), zOverX = f32x4.div(xz, xx);
    const second = sub(yy, mul(yOverX, xy)), coupling = sub(yz, mul(yOverX, xz));
    const third = sub(sub(zz, mul(zOverX, xz)), f32x4.div(mul(coupling, coupling), second));
    if (
      !i32x4.all_true(v128.and(isPositive(xx), v128.and(isPositive(second), isPositive(third))))
    ) {
      return i;
    }
  }
  return count;
}

function entry(form: StaticArray<i32>, k: i32, step: f32): v128 {
  return f32x4.splat(step * f32(form[k]) - (k < 3 ? ROUNDING : 0));
}

function isPositive(a: v128): v128 {
  return f32x4.gt(a, f32x4.splat(0));
}
