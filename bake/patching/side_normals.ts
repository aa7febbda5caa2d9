/** The source's own normals along the outline of a piece. */
import { vec3d } from "wgpu-matrix";
import { outlineLength, sideVertex } from "../../bundle/level.ts";
import { PATCH_UNIT, sideT } from "../../bundle/pattern.ts";
import { areaVector } from "../../bundle/vector.ts";
import type { Mesh } from "../mesh.ts";
import type { Piece } from "./patched_surface.ts";

/** A unit normal, on the side that the patch faces, at `t` of `PATCH_UNIT` along a side. */
export type SideNormals = (side: number, t: number) => Float64Array;

/** Each comes from the piece's own triangle there, so a hard edge along a side stays hard. */
export function sideNormalsOf(mesh: Mesh, piece: Piece): SideNormals {
  const { uvs, positions, indices, sideSegments } = piece, outline = outlineLength(piece);
  const triangleAfter = new Uint32Array(outline);
  for (let i = 0; i < indices.length; i++) {
    const from = indices[i], to = indices[i % 3 === 2 ? i - 2 : i + 1];
    if (from < outline && to === (from + 1) % outline) triangleAfter[from] = i / 3;
  }
  return (side, t) => {
    const tAt = (step: number): number => {
      const vertex = sideVertex(piece, side, step);
      return sideT(side, uvs[2 * vertex] * PATCH_UNIT, uvs[2 * vertex + 1] * PATCH_UNIT);
    };
    let step = 0;
    for (let end = sideSegments[side]; end - step > 1;) {
      const middle = step + end >> 1;
      if (tAt(middle) <= t) step = middle;
      else end = middle;
    }
    const from = sideVertex(piece, side, step), to = sideVertex(piece, side, step + 1);
    const share = (t - tAt(step)) / (tAt(step + 1) - tAt(step)) || 0;
    const point = vec3d.lerp(at(positions, from), at(positions, to), Math.min(share, 1));
    const normal = normalOn(mesh, piece.sourceTriangles[triangleAfter[from]], point);
    const facing = new Float64Array(3);
    areaVector(positions, indices, 3 * triangleAfter[from], facing);
    // The patcher turns a triangle over where that mends the winding.
    return vec3d.dot(normal, facing) < 0 ? vec3d.negate(normal) : normal;
  };
}

/** The interpolated normal at a point of one of the mesh's triangles. */
function normalOn(
  { positions, normals, indices }: Mesh,
  triangle: number,
  point: Float64Array,
): Float64Array {
  const corners = indices.subarray(3 * triangle, 3 * triangle + 3), sum = vec3d.create();
  const ways = [...corners].map((vertex) => vec3d.subtract(at(positions, vertex), point));
  corners.forEach((vertex, k) => {
    const weight = vec3d.length(vec3d.cross(ways[(k + 1) % 3], ways[(k + 2) % 3]));
    vec3d.addScaled(sum, at(normals, vertex), weight, sum);
  });
  const length = vec3d.length(sum);
  return length > 0 ? vec3d.divScalar(sum, length) : vec3d.copy(at(normals, corners[0]));
}

function at(xyz: Float32Array, vertex: number): Float32Array {
  return xyz.subarray(3 * vertex, 3 * vertex + 3);
}
