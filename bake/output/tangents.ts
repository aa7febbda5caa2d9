import { vec3d } from "wgpu-matrix";
import { normalize } from "./directions.ts";
import type { Part } from "./parts.ts";
import { uvsFor } from "./uv_transform.ts";

/** About this many vertices are asked which way their tangents run. */
const VOTERS = 1000;

/**
 * For a normal map's red and green, -1 if a part's tangents mostly run against those that its uvs
 * give, and otherwise 1. Some exporters reverse green in this way, and paint the map to suit.
 */
export function tangentSigns(part: Part): [number, number] {
  const { tangents, normals, uvs } = part;
  if (!tangents || !normals || !uvs) return [1, 1];
  const count = tangents.length / 4, step = Math.ceil(count / VOTERS);
  const voters = Array.from({ length: Math.ceil(count / step) }, (_, i) => i * step);
  let red = 0, green = 0;
  for (const [vertex, { byU, byV }] of slopesAt(voters, part)) {
    const tangent = tangents.subarray(4 * vertex), w = tangent[3];
    const bitangent = vec3d.cross(normals.subarray(3 * vertex), tangent);
    red += Math.sign(Math.abs(w) * vec3d.dot(tangent, byU)) || 0;
    green -= Math.sign(w * vec3d.dot(bitangent, byV)) || 0;
  }
  return [Math.sign(red) || 1, Math.sign(green) || 1];
}

/**
 * Unit tangents with a w of 1 or -1, or nothing if none is given. A file has them for all its
 * vertices or for none, so the gaps are filled from the uvs.
 */
export function unitTangents(part: Part): Float32Array | undefined {
  const { tangents, normals, uvs } = part;
  if (!tangents || !normals || !uvs) return;
  const unit = tangents.slice(), gaps: number[] = [];
  for (let at = 0; at < unit.length; at += 4) {
    unit[at + 3] = Math.sign(unit[at + 3]);
    if (!unit[at + 3] || !normalize(unit, at)) gaps.push(at / 4);
  }
  if (gaps.length === 0) return unit;
  if (gaps.length === unit.length / 4) return;

  const [red, green] = tangentSigns(part);
  for (const [vertex, { byU, byV }] of slopesAt(gaps, part)) {
    const normal = normals.subarray(3 * vertex);
    const anyAxis = Math.abs(normal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0];
    for (const along of [vec3d.scale(byU, red), anyAxis]) {
      const tangent = vec3d.addScaled(along, normal, -vec3d.dot(along, normal));
      const w = vec3d.dot(vec3d.cross(normal, tangent), byV) > 0 ? -green : green;
      unit.set([...tangent, w], 4 * vertex);
      if (normalize(unit, 4 * vertex)) break;
    }
  }
  return unit;
}

/** The directions in which u and v grow, summed over the triangles round each of `vertices`. */
function slopesAt(vertices: number[], part: Part) {
  const { positions, indices, material } = part, uvs = uvsFor(part, material.normalMap ?? {});
  const slopes = new Map(vertices.map((it) => [it, { byU: vec3d.create(), byV: vec3d.create() }]));
  for (let corner = 0; corner < indices.length; corner++) {
    const a = indices[corner], slope = slopes.get(a);
    if (!slope) continue;
    const [b, c] = [1, 2].map((k) => indices[corner - corner % 3 + (corner + k) % 3]);
    const [ub, vb, uc, vc] = [b, c].flatMap((to) =>
      [0, 1].map((k) => uvs[2 * to + k] - uvs[2 * a + k])
    );
    const sign = Math.sign(ub * vc - uc * vb);
    for (let k = 0; k < 3; k++) {
      const [ab, ac] = [b, c].map((to) => positions[3 * to + k] - positions[3 * a + k]);
      slope.byU[k] += sign * (ab * vc - ac * vb);
      slope.byV[k] += sign * (ac * ub - ab * uc);
    }
  }
  return slopes;
}
