import { addScaled, cross, dot, lerp, scale, sub, vec3 } from "./vec3.ts";
import { xOf, yOf, zOf } from "./vec3.ts";

/** The barycentric weights of the point of the triangle (a, b, c) that is nearest to `point`. */
export function nearestWeights(point: v128, a: v128, b: v128, c: v128): v128 {
  const u = sub(b, a), v = sub(c, a), offset = sub(point, a), normal = cross(u, v);
  const squared = dot(normal, normal);
  const s = dot(cross(offset, v), normal) / squared, t = dot(cross(u, offset), normal) / squared;
  if (s >= 0 && t >= 0 && s + t <= 1) return vec3(1 - s - t, s, t);

  const ab = share(point, a, b), bc = share(point, b, c), ca = share(point, c, a);
  const toAb = squaredGap(point, lerp(a, b, ab)), toBc = squaredGap(point, lerp(b, c, bc));
  const toCa = squaredGap(point, lerp(c, a, ca));
  if (toAb <= toBc && toAb <= toCa) return vec3(1 - ab, ab, 0);
  return toBc <= toCa ? vec3(0, 1 - bc, bc) : vec3(ca, 0, 1 - ca);
}

export function blend(weights: v128, a: v128, b: v128, c: v128): v128 {
  return addScaled(addScaled(scale(a, xOf(weights)), b, yOf(weights)), c, zOf(weights));
}

export function isInside(weights: v128): bool {
  return xOf(weights) > 0 && yOf(weights) > 0 && zOf(weights) > 0;
}

export function squaredGap(a: v128, b: v128): f32 {
  return dot(sub(a, b), sub(a, b));
}

function share(point: v128, from: v128, to: v128): f32 {
  const t = dot(sub(point, from), sub(to, from)) / squaredGap(from, to);
  return t > 0 ? min<f32>(t, 1) : 0;
}
