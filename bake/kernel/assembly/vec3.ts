// Points and directions in the first three lanes of an f32x4. The fourth lane stays zero.

export function vec3(x: f32, y: f32, z: f32): v128 {
  return f32x4(x, y, z, 0);
}

/** Element `i` of a packed xyz array. */
export function loadVec3(xyz: StaticArray<f32>, i: i32): v128 {
  const at = changetype<usize>(xyz) + usize(i) * 12;
  return v128.load32_lane(at + 8, v128.load64_zero(at), 2);
}

export function storeVec3(xyz: StaticArray<f32>, i: i32, value: v128): void {
  const at = changetype<usize>(xyz) + usize(i) * 12;
  v128.store64_lane(at, value, 0);
  v128.store32_lane(at + 8, value, 2);
}

export function xOf(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

export function yOf(a: v128): f32 {
  return f32x4.extract_lane(a, 1);
}

export function zOf(a: v128): f32 {
  return f32x4.extract_lane(a, 2);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function scale(a: v128, s: f32): v128 {
  return f32x4.mul(a, f32x4.splat(s));
}

export function addScaled(a: v128, b: v128, s: f32): v128 {
  return f32x4.add(a, f32x4.mul(b, f32x4.splat(s)));
}

export function lerp(a: v128, b: v128, t: f32): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), f32x4.splat(t)));
}

export function dot(a: v128, b: v128): f32 {
  const p = f32x4.mul(a, b);
  return f32x4.extract_lane(p, 0) + f32x4.extract_lane(p, 1) + f32x4.extract_lane(p, 2);
}

export function cross(a: v128, b: v128): v128 {
  const c = f32x4.sub(
    f32x4.mul(a, v128.shuffle<f32>(b, b, 1, 2, 0, 3)),
    f32x4.mul(b, v128.shuffle<f32>(a, a, 1, 2, 0, 3)),
  );
  return v128.shuffle<f32>(c, c, 1, 2, 0, 3);
}

export function length(a: v128): f32 {
  return sqrt(dot(a, a));
}

/** Zero stays zero. */
export function normalize(a: v128): v128 {
  const size = length(a);
  return size > 0 ? scale(a, 1 / size) : a;
}
