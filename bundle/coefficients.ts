/**
 * What selection knows of one level of one patch, in 13 bytes. Every figure is rounded to the safe
 * side, and holds however the level's sides are stitched.
 */

/** Where each field starts in a record. */
export const COEFFICIENT = {
  /** The longest difference vector, m: two bytes, read by `isotropicError`. */
  isotropic: 0,
  /** xx, yy, zz, xy, xz, yz of the form A: the error along d is at most m·√(dᵀAd). */
  form: 2,
  /** The farthest that the source lies from the level, in 255ths of m. */
  hausdorff: 8,
  /** The axis of the cone of normals: a packed direction. */
  coneAxis: 9,
  /** The sine of the cone's half-angle, in 255ths: with no side stitched, then with any. */
  coneSines: 11,
} as const;
/** The size of a record. */
export const COEFFICIENT_BYTES = 13;

/** A's entries count in this step. The diagonal is unsigned; the rest has `FORM_ZERO` added. */
export const FORM_STEP = 1 / 128;
/** The byte that stands for zero off the diagonal. */
export const FORM_ZERO = 128;

const CODES_PER_DOUBLING = 64;
const LEAST_ERROR = 1 / 64;

/** The least code whose error is at least `error` grid steps. */
export function isotropicCode(error: number): number {
  return Math.ceil(CODES_PER_DOUBLING * Math.log2(Math.max(error / LEAST_ERROR, 1)));
}

/** The error that a code stands for, in grid steps. */
export function isotropicError(code: number): number {
  return LEAST_ERROR * 2 ** (code / CODES_PER_DOUBLING);
}

/** A page holds records byte by byte, like with like, which deflates better. */
export function encodeCoefficients(records: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(records.length * COEFFICIENT_BYTES);
  records.forEach((record, i) => record.forEach((byte, k) => bytes[k * records.length + i] = byte));
  return bytes;
}

/** The records of a page. */
export function decodeCoefficients(bytes: Uint8Array): Uint8Array[] {
  const length = Math.floor(bytes.length / COEFFICIENT_BYTES);
  return Array.from(
    { length },
    (_, i) => new Uint8Array(COEFFICIENT_BYTES).map((_, k) => bytes[k * length + i]),
  );
}
