import { addScaled, cross, dot, sub } from "./vec3.ts";

/** The squared distance from the origin to the triangle (a, b, c). */
export function squaredDistanceTo(a: v128, b: v128, c: v128): f32 {
  const normal = cross(sub(b, a), sub(c, a));
  const isOver = dot(cross(a, b), normal) > 0 && dot(cross(b, c), normal) > 0 &&
    dot(cross(c, a), normal) > 0;
  if (isOver) return dot(a, normal) / dot(normal, normal) * dot(a, normal);
  return min(toSegment(a, b), min(toSegment(b, c), toSegment(c, a)));
}

function toSegment(a: v128, b: v128): f32 {
  const along = sub(b, a), t = -dot(a, along) / dot(along, along);
  const nearest = t >= 1 ? b : t > 0 ? addScaled(a, along, t) : a;
  return dot(nearest, nearest);
}
