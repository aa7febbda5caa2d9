/**
 * A tile has at most 1024 cells a side. A floor or a wall of two triangles may show many more texels
 * than that, so it is cut into several patches first. Its surface stays the same.
 */
import { nextSide } from "../../bundle/base_page.ts";
import { MAX_RESOLUTION } from "../../bundle/map_tiles.ts";
import { distanceBetween, triangleArea } from "../../bundle/vector.ts";
import { SMALL_MESH } from "../layout.ts";
import type { Mesh } from "../mesh.ts";
import {
  meshOf,
  type SeamedMesh,
  seamedMeshOf,
  subdivide,
} from "../sources/subdivision/subdivide.ts";
import { texelsBetween } from "./needs.ts";
import { STORED_BUDGET } from "./resolutions.ts";

const MOST_EDGE_TEXELS = 1.5 * 2 ** MAX_RESOLUTION;

/** The mesh as it is, unless it is small and has such faces; and how many triangles were added. */
export function splitLargeFaces(mesh: Mesh): { mesh: Mesh; added: number } {
  const { uvs, materials, triangleMaterials } = mesh;
  if (!uvs || mesh.indices.length > 3 * SMALL_MESH) return { mesh, added: 0 };
  let area = 0;
  for (let t = 0; 3 * t < mesh.indices.length; t++) {
    area += triangleArea(mesh.positions, mesh.indices, t);
  }
  // Were all faces this small, their full tiles would hold as many samples as a map may.
  const shortest = MOST_EDGE_TEXELS * Math.sqrt(area / STORED_BUDGET);
  const excessOf = (fine: SeamedMesh, corner: number): number => {
    const a = fine.indices[corner], b = fine.indices[nextSide(corner)];
    const material = materials[triangleMaterials?.[fine.parents[corner / 3 | 0]] ?? 0];
    const length = distanceBetween(fine.positions, fine.points[a], fine.points[b]);
    return Math.min(texelsBetween(fine, material, a, b) / MOST_EDGE_TEXELS, length / shortest);
  };
  const coarse = seamedMeshOf({ ...mesh, uvs }), fine = subdivide(coarse, excessOf, SMALL_MESH);
  const added = fine.parents.length - coarse.parents.length;
  if (added === 0) return { mesh, added };
  return {
    mesh: { ...meshOf(fine, mesh), normals: fine.normals!, tangents: fine.tangents },
    added,
  };
}
