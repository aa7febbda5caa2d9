/**
 * Where patches are the source's own triangles, its hard edges run along their sides, and must not
 * be smoothed over as seams are.
 */
import { vec3n } from "wgpu-matrix";
import { nextSide } from "../../bundle/base_page.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import type { Mesh } from "../mesh.ts";
import { type PatchedSurface, pieceOf, pieceTriangles } from "./patched_surface.ts";

/** The look of a mesh at the corner of a patch that is one of its triangles. */
export interface CornerLook {
  /** A packed direction, on the side that the patch faces. */
  normal: number;
  /** Equal where the normal, the material and the vertex colour all are. */
  key: string;
}

/** Undefined unless the corner's patch is a single triangle. */
export function cornerLook(
  mesh: Mesh,
  surface: PatchedSurface,
  corner: number,
): CornerLook | undefined {
  const patch = Math.floor(corner / 3);
  if (pieceTriangles(surface, patch) !== 1) return;
  const piece = pieceOf(surface, patch);
  const [triangle] = piece.sourceTriangles;
  const at = (xyz: Float32Array, vertex: number): Float32Array =>
    xyz.subarray(3 * vertex, 3 * vertex + 3);
  const vertices = [...mesh.indices.subarray(3 * triangle, 3 * triangle + 3)];
  const [own, next] = [corner % 3, nextSide(corner) % 3].map((k) =>
    vertices.findIndex((v) => vec3n.equals(at(mesh.positions, v), at(piece.positions, k)))
  );
  if (own < 0 || next < 0) return;
  // The patcher turns a triangle over where that mends the winding.
  const sign = next === (own + 1) % 3 ? 1 : -1;
  const [x, y, z] = vec3n.scale(at(mesh.normals, vertices[own]), sign);
  const normal = packDirection(x, y, z);
  const color = mesh.colors && at(mesh.colors, vertices[own]);
  return { normal, key: `${normal} ${mesh.triangleMaterials?.[triangle]} ${color}` };
}

/** The surface's corners and twins, cut apart wherever the mesh's look changes abruptly. */
export function cutAtCreases(
  mesh: Mesh,
  surface: PatchedSurface,
): Pick<PatchedSurface, "corners" | "twins"> {
  const corners = new Uint32Array(surface.corners.length);
  for (const fan of Map.groupBy(corners.keys(), (corner) => surface.corners[corner]).values()) {
    const keys = fan.map((corner) => cornerLook(mesh, surface, corner)?.key);
    const isKnown = !keys.includes(undefined);
    fan.forEach((corner, i) => corners[corner] = fan[isKnown ? keys.indexOf(keys[i]) : 0]);
  }
  const isSmooth = (side: number, twin: number): boolean =>
    corners[side] === corners[nextSide(twin)] && corners[twin] === corners[nextSide(side)];
  const twins = surface.twins.map((twin, side) => twin >= 0 && isSmooth(side, twin) ? twin : -1);
  return { corners, twins };
}
