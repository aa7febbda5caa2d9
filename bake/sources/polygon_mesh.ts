import type { Material } from "../mesh.ts";

/** Rows of numbers that a face's corners refer to. */
export interface Attribute {
  values: Float32Array;
  /** A row for each corner, or -1 where it has none. Absent when rows go with the positions. */
  corners?: Int32Array;
}

/** A mesh as its file holds it. Readers check the indices, and leave the rest to `assembleMesh`. */
export interface PolygonMesh {
  /** xyz in double precision. */
  positions: Float64Array;
  /** A position for each corner, face after face. */
  corners: Int32Array;
  /** The number of corners of each face. Absent when all are triangles. */
  faceSizes?: Int32Array;
  /** xyz of any length. Zero or NaN where unknown. */
  normals?: Attribute;
  /** A number for each face. Computed normals are sharp between faces whose numbers differ. */
  smoothingGroups?: Int32Array;
  /** As `Mesh.tangents`. */
  tangents?: Attribute;
  /** With (0, 0) at a picture's top left. */
  uvs?: Attribute;
  /** As `Mesh.secondUvs`. */
  secondUvs?: Attribute;
  /** Linear RGB. */
  colors?: Attribute;
  /** Pictures are slow to decode, so this is not called until patching is under way. */
  loadMaterials(): Material[] | Promise<Material[]>;
  /** An index into the materials for each face. Absent when all use the first. */
  faceMaterials?: Int32Array;
}

/** Why a file of `vertexCount` vertices and no faces is refused. */
export function describeLackOfFaces(vertexCount: number): string {
  return vertexCount === 0
    ? "it has no vertices and no faces"
    : `it has ${vertexCount} vertices but no faces; mesh a point cloud first`;
}
