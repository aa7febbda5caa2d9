/**
 * Where patches are the source's own triangles, or the source is a machined part, its hard edges run
 * along their sides, and must not be smoothed over as seams are.
 */
import { vec3n } from "wgpu-matrix";
import { nextSide } from "../../bundle/base_page.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import type { Mesh } from "../mesh.ts";
import { type PatchedSurface, pieceOf, pieceTriangles } from "./patched_surface.ts";
import type { Patching } from "./patch_mesh.ts";
import { sideNormalsOf } from "./side_normals.ts";
import { starAt } from "./stars.ts";

/** A side is hard if the normals across it differ by over 15° at each of these shares of its way. */
const PROBES = [0.2, 0.5, 0.8];
const HARD_COSINE = Math.cos(15 * Math.PI / 180);
const UNSEEN = 2 ** 32 - 1;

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
  surface: PatchedSurface & Partial<Pick<Patching, "isMachined">>,
): Pick<PatchedSurface, "corners" | "twins"> {
  const joined = surface.isMachined ? withoutHardSides(mesh, surface) : surface.twins;
  const corners = new Uint32Array(surface.corners.length).fill(UNSEEN);
  for (let first = 0; first < corners.length; first++) {
    if (corners[first] !== UNSEEN) continue;
    const fan = starAt(first, joined).corners.sort((a, b) => a - b);
    const keys = fan.map((corner) => cornerLook(mesh, surface, corner)?.key);
    const isKnown = !keys.includes(undefined);
    fan.forEach((corner, i) => corners[corner] = fan[isKnown ? keys.indexOf(keys[i]) : 0]);
  }
  const isSmooth = (side: number, twin: number): boolean =>
    corners[side] === corners[nextSide(twin)] && corners[twin] === corners[nextSide(side)];
  const twins = joined.map((twin, side) => twin >= 0 && isSmooth(side, twin) ? twin : -1);
  return { corners, twins };
}

function withoutHardSides(mesh: Mesh, surface: PatchedSurface): Int32Array {
  const probed: Float64Array[][] = [];
  for (let patch = 0; 3 * patch < surface.twins.length; patch++) {
    const normalAt = sideNormalsOf(mesh, pieceOf(surface, patch));
    for (const side of [0, 1, 2]) probed.push(PROBES.map((t) => normalAt(side, t * PATCH_UNIT)));
  }
  const isHard = (side: number, twin: number): boolean =>
    probed[side].every((normal, i) => vec3n.dot(normal, probed[twin].at(-1 - i)!) < HARD_COSINE);
  return surface.twins.map((twin, side) => twin >= 0 && isHard(side, twin) ? -1 : twin);
}
