/** Quadratic forms in three dimensions. */

/** xx, yy, zz, xy, xz, yz of a symmetric matrix. */
export type Form = [number, number, number, number, number, number];

/** vᵀAv, for the vector that starts at `at`. */
export function formAlong(form: Form, xyz: Float32Array, at: number): number {
  const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
  return form[0] * x * x + form[1] * y * y + form[2] * z * z +
    2 * (form[3] * x * y + form[4] * x * z + form[5] * y * z);
}

/** The sum of the eigenvalues. */
export function traceOf([xx, yy, zz]: Form): number {
  return xx + yy + zz;
}

/** The inverse times the determinant. */
export function adjugate([xx, yy, zz, xy, xz, yz]: Form): Form {
  return [
    yy * zz - yz * yz,
    xx * zz - xz * xz,
    xx * yy - xy * xy,
    xz * yz - xy * zz,
    xy * yz - xz * yy,
    xy * xz - xx * yz,
  ];
}
