// Where a quadric is least.

import type { Quadric } from "../../kernel/assembly/quadrics.ts";
import { vec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

/** The pull back to the edge, as a share of the quadric's trace. It settles flat and ruled regions. */
const DAMPING: f64 = 1e-3;

/** The least point near the edge from `a` to `b`. If a point of the edge costs nothing, that one. */
export function lowestNear(q: Quadric, a: v128, b: v128): v128 {
  const damping = DAMPING * (q.xx + q.yy + q.zz) + 1e-60;
  const ax: f64 = xOf(a), ay: f64 = yOf(a), az: f64 = zOf(a);
  const ex = xOf(b) - ax, ey = yOf(b) - ay, ez = zOf(b) - az;
  const bendX = q.xx * ex + q.xy * ey + q.xz * ez, bendY = q.xy * ex + q.yy * ey + q.yz * ez;
  const bendZ = q.xz * ex + q.yz * ey + q.zz * ez;
  const slopeX = q.xx * ax + q.xy * ay + q.xz * az + q.x;
  const slopeY = q.xy * ax + q.yy * ay + q.yz * az + q.y;
  const slopeZ = q.xz * ax + q.yz * ay + q.zz * az + q.z;
  // Where nothing else decides, the middle.
  const tie = 1e-6 * damping * (ex * ex + ey * ey + ez * ez) + 1e-90;
  const free = (tie / 2 - (slopeX * ex + slopeY * ey + slopeZ * ez)) /
    (tie + bendX * ex + bendY * ey + bendZ * ez);
  const t = f64x2.extract_lane(
    f64x2.pmin(f64x2.splat(1), f64x2.pmax(f64x2.splat(0), f64x2.splat(free))),
    0,
  );
  const step = solve(q, damping, slopeX + t * bendX, slopeY + t * bendY, slopeZ + t * bendZ);
  return f32x4.sub(vec3(f32(ax + t * ex), f32(ay + t * ey), f32(az + t * ez)), step);
}

/** The least point anywhere, or `fallback` if the determinant is below `least`. */
export function lowest(q: Quadric, least: f64, fallback: v128): v128 {
  const determinant = q.xx * (q.yy * q.zz - q.yz * q.yz) + q.xy * (q.xz * q.yz - q.xy * q.zz) +
    q.xz * (q.xy * q.yz - q.xz * q.yy);
  return determinant < least ? fallback : solve(q, 0, -q.x, -q.y, -q.z);
}

/** (A + damping I)⁻¹ (x, y, z), by cofactors. */
export function solve(q: Quadric, damping: f64, x: f64, y: f64, z: f64): v128 {
  const xx = q.xx + damping, yy = q.yy + damping, zz = q.zz + damping;
  const a = yy * zz - q.yz * q.yz, b = q.xz * q.yz - q.xy * zz, c = q.xy * q.yz - q.xz * yy;
  const d = xx * zz - q.xz * q.xz, e = q.xy * q.xz - xx * q.yz, f = xx * yy - q.xy * q.xy;
  const inverse = 1 / (xx * a + q.xy * b + q.xz * c);
  return vec3(
    f32((a * x + b * y + c * z) * inverse),
    f32((b * x + d * y + e * z) * inverse),
    f32((c * x + e * y + f * z) * inverse),
  );
}
