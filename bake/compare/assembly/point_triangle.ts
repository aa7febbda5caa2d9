// The distance from a point to a triangle, four pairs at a time.
//
// Every candidate is a real point of the triangle, and none comes from a normal. So needles, and
// triangles that are a line or a point, are as exact as any other and need no case of their own.

import { add, sub } from "../../kernel/assembly/vec3.ts";
import { mul, xsOf, ysOf, zsOf } from "../../metric/assembly/lanes.ts";

/** The squared distances from the origin to the triangles (a0, b0, c0) to (a3, b3, c3). */
// deno-fmt-ignore
export function squaredDistances(
  a0: v128, a1: v128, a2: v128, a3: v128,
  b0: v128, b1: v128, b2: v128, b3: v128,
  c0: v128, c1: v128, c2: v128, c3: v128,
): v128 {
  const ax = xsOf(a0, a1, a2, a3), ay = ysOf(a0, a1, a2, a3), az = zsOf(a0, a1, a2, a3);
  const bx = xsOf(b0, b1, b2, b3), by = ysOf(b0, b1, b2, b3), bz = zsOf(b0, b1, b2, b3);
  const cx = xsOf(c0, c1, c2, c3), cy = ysOf(c0, c1, c2, c3), cz = zsOf(c0, c1, c2, c3);
  // The triangle is a - s u - t v.
  const ux = sub(ax, bx), uy = sub(ay, by), uz = sub(az, bz);
  const vx = sub(ax, cx), vy = sub(ay, cy), vz = sub(az, cz);
  const wx = sub(bx, cx), wy = sub(by, cy), wz = sub(bz, cz);

  // Gram-Schmidt: p and q are what is left of a and v across u.
  const aOnU = along(ax, ay, az, ux, uy, uz), vOnU = along(vx, vy, vz, ux, uy, uz);
  const px = less(ax, ux, aOnU), py = less(ay, uy, aOnU), pz = less(az, uz, aOnU);
  const qx = less(vx, ux, vOnU), qy = less(vy, uy, vOnU), qz = less(vz, uz, vOnU);
  const one = f32x4.splat(1);
  const t = clamped(along(px, py, pz, qx, qy, qz), one);
  const s = clamped(less(aOnU, vOnU, t), sub(one, t));

  const face = squaredRest(less(ax, vx, t), less(ay, vy, t), less(az, vz, t), ux, uy, uz, s);
  const ab = squaredRest(ax, ay, az, ux, uy, uz, clamped(aOnU, one));
  const ac = squaredRest(ax, ay, az, vx, vy, vz, clamped(along(ax, ay, az, vx, vy, vz), one));
  const bc = squaredRest(bx, by, bz, wx, wy, wz, clamped(along(bx, by, bz, wx, wy, wz), one));
  return f32x4.pmin(f32x4.pmin(face, ab), f32x4.pmin(ac, bc));
}

export function squaredLengths(x: v128, y: v128, z: v128): v128 {
  return add(add(mul(x, x), mul(y, y)), mul(z, z));
}

/** a · b / b · b. */
function along(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.div(add(add(mul(ax, bx), mul(ay, by)), mul(az, bz)), squaredLengths(bx, by, bz));
}

/** |a - t b|². */
function squaredRest(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128, t: v128): v128 {
  return squaredLengths(less(ax, bx, t), less(ay, by, t), less(az, bz, t));
}

function less(a: v128, b: v128, t: v128): v128 {
  return sub(a, mul(b, t));
}

/** Into 0..`most`. The NaN that an edge of no length gives becomes 0. */
function clamped(t: v128, most: v128): v128 {
  return f32x4.pmin(most, f32x4.pmax(f32x4.splat(0), t));
}
