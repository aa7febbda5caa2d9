// Points and rotations of the plane as complex numbers, each in one f64x2.

export function complex(x: f64, y: f64): v128 {
  return f64x2(x, y);
}

export function re(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function im(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function scaled(a: v128, s: f64): v128 {
  return f64x2.mul(a, f64x2.splat(s));
}

/** `a` turned a quarter counter-clockwise. */
export function perpendicular(a: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(a, a, 1, 0), f64x2(-1, 1));
}

export function times(a: v128, b: v128): v128 {
  return f64x2.add(
    f64x2.mul(a, v128.shuffle<f64>(b, b, 0, 0)),
    f64x2.mul(perpendicular(a), v128.shuffle<f64>(b, b, 1, 1)),
  );
}

export function conjugate(a: v128): v128 {
  return f64x2.mul(a, f64x2(1, -1));
}

export function inner(a: v128, b: v128): f64 {
  const products = f64x2.mul(a, b);
  return re(products) + im(products);
}

export function wedge(a: v128, b: v128): f64 {
  const products = f64x2.mul(a, v128.shuffle<f64>(b, b, 1, 0));
  return re(products) - im(products);
}

export function unit(a: v128): v128 {
  return scaled(a, 1 / sqrt(inner(a, a)));
}
