// The baseline that ignores sliding: how far the source lies from the nearest point of a level.

import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import { dot, sub } from "../../kernel/assembly/vec3.ts";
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

function squaredDistance(level: Surface, t: i32, point: v128): f32 {
  const a = sub(level.position(t, 0), point), b = sub(level.position(t, 1), point);
  return squaredDistanceTo(a, b, sub(level.position(t, 2), point));
}
