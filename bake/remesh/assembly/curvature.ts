// The curvature map, from the tensor of Cohen-Steiner and Morvan (2003). Bends count with their
// sign, so roughness that is too fine for the new mesh cancels and draws no vertices.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { addScaled, cross, dot, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf, next } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Ground } from "./ground.ts";

/** For each face, the length of (k1, k2) over `radius`. A crease has edges on it, and counts for 0. */
export function curvatures(ground: Ground, radius: f32): StaticArray<f32> {
  const s = ground.surface, normals = ground.normals;
  // The tensor's xx, yy and zz; and its xy, yz and zx.
  let squares = new StaticArray<v128>(s.faceCount), products = new StaticArray<v128>(s.faceCount);
  for (let h = 0; h < 3 * s.faceCount; h++) {
    if (s.line[h] != NONE) continue;
    const face = faceOf(h), own = normals[face], other = normals[faceOf(s.twin[h])];
    if (dot(own, own) * dot(other, other) == 0) continue;
    const along = normalize(sub(s.at(next(h)), s.at(h)));
    const bend: f32 = 0.5 * s.lengthOf(h) *
      Mathf.atan2(dot(cross(own, other), along), dot(own, other));
    const turned = v128.shuffle<f32>(along, along, 1, 2, 0, 3);
    squares[face] = addScaled(squares[face], f32x4.mul(along, along), bend);
    products[face] = addScaled(products[face], f32x4.mul(along, turned), bend);
  }
  squares = ground.smoothed(squares, radius);
  products = ground.smoothed(products, radius);
  const sizes = new StaticArray<f32>(s.faceCount);
  for (let face = 0; face < s.faceCount; face++) {
    sizes[face] = sqrt(dot(squares[face], squares[face]) + 2 * dot(products[face], products[face]));
  }
  return sizes;
}
