/** Vectors that are changed in place: a decoder goes through millions. */

/** x, y and z. */
export type Triple = Float64Array;

/** A new zero vector. */
export function triple(): Triple {
  return new Float64Array(3);
}

/** The scalar product. */
export function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Sets `out` to a × b. */
export function cross(out: Triple, a: Triple, b: Triple): void {
  out[0] = a[1] * b[2] - a[2] * b[1];
  out[1] = a[2] * b[0] - a[0] * b[2];
  out[2] = a[0] * b[1] - a[1] * b[0];
}

/** Scales to unit length. Zero stays zero. */
export function normalize(a: Triple): void {
  const length = Math.sqrt(dot(a, a)), scale = length > 0 ? 1 / length : 0;
  a[0] *= scale;
  a[1] *= scale;
  a[2] *= scale;
}

/** Between two vertices. */
export function distance(p: Int32Array, a: number, b: number): number {
  const x = p[3 * a] - p[3 * b], y = p[3 * a + 1] - p[3 * b + 1], z = p[3 * a + 2] - p[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}
