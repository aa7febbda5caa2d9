// The baseline that ignores sliding: how far the source lies from the nearest point of a level.

import { addScaled, cross, dot, sub } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "./samples.ts";
import type { Surface } from "./surface.ts";

/** Over the samples of the level's first `triangles`, which are those of its unstitched form. */
export function hausdorffDistance(level: Surface, triangles: i32, samples: Samples): f32 {
  let most: f32 = 0;
  for (let i = 0; i < samples.count && samples.triangle.at(i) < triangles; i++) {
    const v = samples.differenceVector(i, level), own = samples.triangle.at(i);
    // Outwards from its own triangle, and only until the sample proves not to be the farthest.
    let least = dot(v, v);
    for (let step = 0; step < triangles && least > most; step++) {
      const t = (own + triangles + (step & 1 ? -(step + 1) : step) / 2) % triangles;
      least = min(least, squaredDistance(level, t, samples.source.at(i)));
    }
    most = max(most, least);
  }
  return sqrt(most);
}

function squaredDistance(level: Surface, triangle: i32, point: v128): f32 {
  const a = sub(level.position(triangle, 0), point), b = sub(level.position(triangle, 1), point);
  const c = sub(level.position(triangle, 2), point), normal = cross(sub(b, a), sub(c, a));
  const isOver = dot(cross(a, b), normal) > 0 && dot(cross(b, c), normal) > 0 &&
    dot(cross(c, a), normal) > 0;
  if (isOver) return dot(a, normal) / dot(normal, normal) * dot(a, normal);
  return min(fromSegment(a, b), min(fromSegment(b, c), fromSegment(c, a)));
}

function fromSegment(a: v128, b: v128): f32 {
  const along = sub(b, a), t = -dot(a, along) / dot(along, along);
  const nearest = t >= 1 ? b : t > 0 ? addScaled(a, along, t) : a;
  return dot(nearest, nearest);
}
