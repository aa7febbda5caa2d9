// glTF allows only unit normals and tangents, and other formats' readers expect them.

import { vec3d } from "wgpu-matrix";
import { weldedNormals } from "../sources/normals.ts";

/** Normals of unit length. One with no direction takes that of the faces round it. */
export function unitNormals(
  normals: Float32Array,
  positions: Float32Array,
  indices: Uint32Array,
): Float32Array {
  const unit = normals.slice();
  let computed: Float32Array | undefined;
  for (let at = 0; at < unit.length; at += 3) {
    if (normalize(unit, at)) continue;
    computed ??= weldedNormals(positions, indices);
    unit.set(computed.subarray(at, at + 3), at);
    if (!normalize(unit, at)) unit.set([0, 1, 0], at);
  }
  return unit;
}

/** Triangles with all that a tangent frame is made from. */
interface Framed {
  positions: Float32Array;
  normals: Float32Array;
  uvs: Float32Array;
  indices: Uint32Array;
}

/**
 * Unit tangents with a w of 1 or -1, or nothing if none is given. A file has them for all its
 * vertices or for none, so the gaps are filled from the uvs.
 */
export function unitTangents(tangents: Float32Array, mesh: Framed): Float32Array | undefined {
  const unit = tangents.slice(), gaps: number[] = [];
  for (let at = 0; at < unit.length; at += 4) {
    unit[at + 3] = Math.sign(unit[at + 3]);
    if (!unit[at + 3] || !normalize(unit, at)) gaps.push(at / 4);
  }
  if (gaps.length === unit.length / 4) return;

  for (const [vertex, { byU, byV }] of slopesAt(gaps, mesh)) {
    const normal = mesh.normals.subarray(3 * vertex, 3 * vertex + 3);
    const anyAxis = Math.abs(normal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0];
    for (const along of [byU, anyAxis]) {
      const tangent = vec3d.addScaled(along, normal, -vec3d.dot(along, normal));
      // A normal map's green runs along -v.
      unit.set([...tangent, vec3d.dot(vec3d.cross(normal, tangent), byV) > 0 ? -1 : 1], 4 * vertex);
      if (normalize(unit, 4 * vertex)) break;
    }
  }
  return unit;
}

/** The directions in which u and v grow, summed over the triangles round each of `vertices`. */
function slopesAt(vertices: number[], { positions, uvs, indices }: Framed) {
  const slopes = new Map(vertices.map((it) => [it, { byU: vec3d.create(), byV: vec3d.create() }]));
  for (let corner = 0; slopes.size > 0 && corner < indices.length; corner++) {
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

/** Scales the vector at `at` to unit length, and says whether it has a direction. */
function normalize(values: Float32Array, at: number): boolean {
  const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
  if (!(length > 0 && length < Infinity)) return false;
  for (let k = at; k < at + 3; k++) values[k] /= length;
  return true;
}
