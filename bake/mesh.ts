import { PLAIN_LOOK } from "../bundle/maps.ts";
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
  /** Whether it is read through the mesh's `secondUvs`. */
  usesSecondUvs?: boolean;
  /** The two rows of an affine map that the uvs go through first. */
  transform?: number[];
  /** Whether its texels show as squares from close by. */
  isPixelated?: boolean;
}

/** The `transform` of a texture that has none. */
export const NO_TRANSFORM = [1, 0, 0, 0, 1, 0];

/** The look of some of a mesh's triangles, as in glTF. Each map multiplies its factor. */
export interface Material {
  /** What its file calls it. */
  name?: string;
  /** Linear RGB; multiplies the vertex colours too. */
  color: Vec3;
  /** sRGB. */
  colorMap?: Texture;
  /** Tangent space: red along +u, green along -v. */
  normalMap?: Texture;
  /** Scales the normal map's red and green. */
  normalScale?: number;
  roughness?: number;
  /** Its green. */
  roughnessMap?: Texture;
  metalness?: number;
  /** Its blue. */
  metalnessMap?: Texture;
  /** Its red is the share of the sky's light that arrives. */
  occlusionMap?: Texture;
  /** How much of the occlusion map's darkening applies. */
  occlusionStrength?: number;
  /** Linear RGB, which may pass 1. */
  emission?: Vec3;
  /** sRGB. */
  emissionMap?: Texture;
  /** The surface is cut away where the cut-out map's alpha, or without one 1, is below this. */
  cutoff?: number;
  cutoutMap?: Texture;
  /**
   * Present where its file blends it: a factor of the alpha that `alphaMapOf` names.
   * The cut-out is drawn in its place, so only files that are written show it.
   */
  opacity?: number;
  /** The share of light that passes, as through glass. It too is written and not drawn. */
  transmission?: number;
  /** Whether its colour shows as it is, whatever the light. */
  isUnlit?: boolean;
  /** Whether back faces show. Undefined where the file format cannot say. */
  doubleSided?: boolean;
}

/** What a material has unless it says otherwise: a matt surface that is not metal. */
export const MATERIAL_DEFAULTS = {
  normalScale: 1,
  roughness: PLAIN_LOOK.roughness,
  metalness: PLAIN_LOOK.metalness,
  occlusionStrength: 1,
  emission: PLAIN_LOOK.emission,
  cutoff: 0,
  isUnlit: false,
};

/** Each of a material's maps, and how its red, green and blue are stored. Alpha is linear. */
export const TEXTURE_ENCODINGS = {
  colorMap: "srgb",
  normalMap: "linear",
  roughnessMap: "linear",
  metalnessMap: "linear",
  occlusionMap: "linear",
  emissionMap: "srgb",
  cutoutMap: "srgb",
} as const;

/** The name of one of a material's maps. */
export type TextureSlot = keyof typeof TEXTURE_ENCODINGS;

/** All of those names. */
export const TEXTURE_SLOTS = Object.keys(TEXTURE_ENCODINGS) as TextureSlot[];

/** The maps that a material has. */
export function texturesOf(material: Material): Texture[] {
  return TEXTURE_SLOTS.flatMap((slot) => material[slot] ?? []);
}

/** Indexed triangles, counter-clockwise from the front. Every kind of source is read into one. */
export interface Mesh {
  /** Where `positions` are measured from, so that survey coordinates survive single precision. */
  origin: Vec3;
  /** xyz for each vertex. */
  positions: Float32Array;
  /** Unit xyz for each vertex. */
  normals: Float32Array;
  /** xyzw for each vertex, as in glTF. Where w is 0, or there are none, they follow the uvs. */
  tangents?: Float32Array;
  /** uv for each vertex, with (0, 0) at a picture's top left. */
  uvs?: Float32Array;
  /** For maps that are laid differently. Only a mesh with `uvs` has them. */
  secondUvs?: Float32Array;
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

/** How many numbers a mesh's arrays have for each vertex. */
export const WIDTHS = {
  positions: 3,
  normals: 3,
  tangents: 4,
  uvs: 2,
  secondUvs: 2,
  colors: 3,
} as const;

/** Triangles without their look: all that patching needs. */
export type Shape = Pick<Mesh, "positions" | "indices" | "gridColumns">;

/** A mesh whose shape is known, so that patching can start before its normals and pictures are. */
export interface PendingMesh {
  /** The mesh's triangles, in its order. The vertices may be numbered differently. */
  shape: Shape & Pick<Mesh, "origin">;
  /** It may be called again, and does its work once. */
  complete(): Promise<Mesh>;
}

/** A mesh that has nothing left to do. */
export function asPending(mesh: Mesh): PendingMesh {
  return { shape: mesh, complete: () => Promise.resolve(mesh) };
}
