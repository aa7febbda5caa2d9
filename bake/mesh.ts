import type { Vec3 } from "../bundle/vector.ts";

/** Eight-bit RGBA pixels, top row first. */
export interface Image {
  width: number;
  height: number;
  data: Uint8Array;
}

/** What a texture shows outside 0..1. */
export type Wrap = "repeat" | "clamp-to-edge" | "mirror-repeat";

/** A picture and how it is addressed. */
export interface Texture {
  image: Image;
  wrapU: Wrap;
  wrapV: Wrap;
}

/** The look of some of a mesh's triangles. */
export interface Material {
  /** Linear RGB; multiplies the colour map and the vertex colours. */
  color: Vec3;
  /** sRGB. */
  colorMap?: Texture;
  /** Tangent space, as in glTF: red along +u, green along -v. */
  normalMap?: Texture;
  /** Scales the normal map's red and green. */
  normalScale?: number;
  /** Whether back faces show. Undefined where the file format cannot say. */
  doubleSided?: boolean;
}

/** Indexed triangles, counter-clockwise from the front. Every kind of source is read into one. */
export interface Mesh {
  /** Where `positions` are measured from, so that survey coordinates survive single precision. */
  origin: Vec3;
  /** xyz for each vertex. */
  positions: Float32Array;
  /** Unit xyz for each vertex. */
  normals: Float32Array;
  /** uv for each vertex, with (0, 0) at a picture's top left. */
  uvs?: Float32Array;
  /** Linear RGB for each vertex. */
  colors?: Float32Array;
  /** Three vertices for each triangle. */
  indices: Uint32Array;
  /** At least one. */
  materials: Material[];
  /** An index into `materials` for each triangle. Absent when all use the first. */
  triangleMaterials?: Uint16Array;
  /** In a grid of heights, the vertices in a row. Its cells may be cut along either diagonal. */
  gridColumns?: number;
}

/** Triangles without their look: all that patching needs. */
export type Shape = Pick<Mesh, "positions" | "indices" | "gridColumns">;

/** A mesh whose shape is known, so that patching can start before its normals and pictures are. */
export interface PendingMesh {
  /** The mesh's triangles, in its order. The vertices may be numbered differently. */
  shape: Shape;
  /** It may be called again, and does its work once. */
  complete(): Promise<Mesh>;
}

/** A mesh that has nothing left to do. */
export function asPending(mesh: Mesh): PendingMesh {
  return { shape: mesh, complete: () => Promise.resolve(mesh) };
}
