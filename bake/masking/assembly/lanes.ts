// Arithmetic on four floats that WASM lacks.

/** Keeps logarithms and quotients finite. */
export const TINY: f32 = 1e-12;

export function times(x: v128, factor: f32): v128 {
  return f32x4.mul(x, f32x4.splat(factor));
}

export function plus(x: v128, term: f32): v128 {
  return f32x4.add(x, f32x4.splat(term));
}

export function atLeast(x: v128, least: f32): v128 {
  return f32x4.pmax(x, f32x4.splat(least));
}

export function atMost(x: v128, most: f32): v128 {
  return f32x4.pmin(x, f32x4.splat(most));
}

/** Of `x` above 0, to 1e-4: the exponent's bits, and the series of artanh for the mantissa. */
export function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const t = f32x4.div(plus(mantissa, -1), plus(mantissa, 1));
  const series = f32x4.mul(t, plus(times(f32x4.mul(t, t), 0.9791), 2.88539));
  return f32x4.add(f32x4.convert_i32x4_s(exponent), series);
}

/** Of `x` within ±126, to one part in a thousand. */
export function exp2(x: v128): v128 {
  // Adding 1.5 * 2^23 rounds to a whole number, and leaves it in the low bits.
  const rounded = plus(x, 12582912), t = f32x4.sub(x, plus(rounded, -12582912));
  const series = plus(f32x4.mul(t, plus(f32x4.mul(t, plus(times(t, 0.0559), 0.2422)), 0.6931)), 1);
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

/** For exponents up to 3. Anything below `TINY` counts as that. */
export function power(x: v128, exponent: f32): v128 {
  return exp2(times(log2(atLeast(x, TINY)), exponent));
}
