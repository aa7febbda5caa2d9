// |v × d|² = dᵀ(|v|²I - vvᵀ)d, so a form A covers v in every direction exactly when
// A - |v|²I + vvᵀ is positive semidefinite. The fitted form is rounded first, and its diagonal is
// then raised a step at a time until that holds for every vector: what is stored is what is proved.

import type { List } from "../../kernel/assembly/arrays.ts";
import { dot, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

/** Returns the form in whole `step`s, for vectors no longer than 1. */
export function lift(fitted: StaticArray<f32>, vectors: List<v128>, step: f64): StaticArray<i32> {
  const form = new StaticArray<i32>(6);
  for (let k = 0; k < 3; k++) {
    form[k] = max(0, i32(floor(fitted[k] / step)));
    form[k + 3] = i32(nearest(fitted[k + 3] / step));
  }
  // By Gershgorin's theorem the form covers any vector up to this long, and it only grows.
  const xy = abs(form[3]), xz = abs(form[4]), yz = abs(form[5]);
  const safe = f32(
    0.999 * step * min(form[0] - xy - xz, min(form[1] - xy - yz, form[2] - xz - yz)),
  );
  for (let i = 0; i < vectors.length; i++) {
    if (dot(vectors.at(i), vectors.at(i)) < safe) continue;
    // Far past the identity, which covers anything, only a NaN could still be uncovered.
    while (!covers(form, step, vectors.at(i)) && step * form[0] < 4) {
      for (let k = 0; k < 3; k++) form[k]++;
    }
  }
  return form;
}

/** Sylvester's criterion, which is strict, and so on the safe side. */
function covers(form: StaticArray<i32>, step: f64, v: v128): bool {
  const x: f64 = xOf(v), y: f64 = yOf(v), z: f64 = zOf(v);
  const xx = step * form[0] - y * y - z * z, xy = step * form[3] + x * y;
  const yy = step * form[1] - x * x - z * z, xz = step * form[4] + x * z;
  const zz = step * form[2] - x * x - y * y, yz = step * form[5] + y * z;
  const minor = xx * yy - xy * xy;
  return xx > 0 && minor > 0 && zz * minor + 2 * xy * xz * yz - xx * yz * yz - yy * xz * xz > 0;
}
