import { add, addScaled, cross, dot, length, scale, sub } from "../../kernel/assembly/vec3.ts";
import { next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Surface } from "./surface.ts";

/** As `Cell.moment`, for the part of a face that is nearest to where `h` starts. */
export function cornerMoment(mesh: Surface, h: i32): v128 {
  const b = sub(mesh.at(next(h)), mesh.at(h)), c = sub(mesh.at(previous(h)), mesh.at(h));
  // The circumcentre's weights. In an obtuse triangle it is brought to the longest side's middle.
  const bb = dot(b, b), cc = dot(c, c), bc = dot(b, c);
  let u = (bb + cc - 2 * bc) * bc, v = cc * (bb - bc), w = bb * (cc - bc);
  if (min(u, min(v, w)) < 0) {
    u = f32(u >= 0);
    v = f32(v >= 0);
    w = f32(w >= 0);
  }
  const total = u + v + w, area = length(cross(b, c));
  if (!(total > 0)) return f32x4.splat(0);
  v /= total;
  w /= total;
  const own = mesh.spacing[mesh.origin[h]];
  const toB = mesh.spacing[mesh.target(h)] / own - 1, toC = mesh.spacing[mesh.apex(h)] / own - 1;
  return add(
    sectorMoment(b, c, (v + 0.5) / 3, w / 3, toB, toC, w * area),
    sectorMoment(b, c, v / 3, (w + 0.5) / 3, toB, toC, v * area),
  );
}

/** Of a triangle whose centroid is v b + w c. The spacing is relative, and linear over the face. */
function sectorMoment(b: v128, c: v128, v: f32, w: f32, toB: f32, toC: f32, area: f32): v128 {
  const spacing: f32 = 1 + v * toB + w * toC, square = spacing * spacing;
  return scale(f32x4.replace_lane(addScaled(scale(b, v), c, w), 3, 1), area / (square * square));
}
