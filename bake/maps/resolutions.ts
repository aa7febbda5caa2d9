/** How finely each patch's maps are stored, and how finely the source is sampled for them. */

import { vec3d } from "wgpu-matrix";
import { InputError } from "../../bundle/input_error.ts";
import { atlasLayout, MAX_RESOLUTION, tileSamples } from "../../bundle/map_tiles.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import type { Mesh, Texture } from "../mesh.ts";
import {
  patchCount,
  type PatchedSurface,
  type Piece,
  pieceOf,
} from "../patching/patched_surface.ts";

/** Enough to show what vertex normals and colours hold. */
const TEXELS_PER_TRIANGLE = 3.5;
/** The least density, which keeps the creases of a coarse model crisp. */
const TEXELS_PER_DIAGONAL = 512;
/** The share of its patch's density that the longest side must get. */
const LONG_SIDE_DENSITY = 0.75;
/** A patch with next to no area is not given more than this many times the cells of its area. */
const MAX_ELONGATION = 16;
/** About the most samples in all the top tiles of one map, at a density of 1. */
const STORED_BUDGET = 8e6;
/** About the most points at which the source is sampled, unless more are stored. */
const SAMPLED_BUDGET = 32e6;
/** Tiles that round down by less than this are not worth four times the samples. */
const SAMPLING_MARGIN = 1.2;
/** What each try takes off the cells along a side, until the budget is met. */
const SHRINK = 0.97;

/** Two resolutions for each patch. */
export interface Resolutions {
  /** The finest that is stored. */
  top: Uint8Array;
  /** Where the source is sampled. It is above `top` where the source is denser than the tile. */
  sampling: Uint8Array;
}

/** Chooses resolutions. `density` scales both the texels that patches ask for and their cap. */
export function chooseResolutions(
  mesh: Mesh,
  surface: PatchedSurface,
  density: number,
): Resolutions {
  const leastSpacing = diagonalOf(boundsOf(surface.positions)) / TEXELS_PER_DIAGONAL;
  const needs = Float64Array.from(
    { length: patchCount(surface) },
    (_, patch) => cellsNeeded(mesh, pieceOf(surface, patch), leastSpacing),
  );
  const top = shrinkUntil(
    needs.map((cells) => cells * Math.sqrt(density)),
    MAX_RESOLUTION,
    (tops) => totalSamples(tops) <= STORED_BUDGET * density && !!atlasLayout(tops, MAX_RESOLUTION),
  );
  if (!atlasLayout(top, MAX_RESOLUTION)) {
    throw new InputError(`Cannot bake the maps: ${top.length} patches do not fit in one texture`);
  }
  const sampling = shrinkUntil(
    needs.map((cells) => cells * Math.SQRT2 / SAMPLING_MARGIN),
    MAX_RESOLUTION + 1,
    (resolutions) => totalSamples(resolutions) <= SAMPLED_BUDGET,
  );
  return { top, sampling: sampling.map((resolution, patch) => Math.max(resolution, top[patch])) };
}

/** The resolutions nearest to `cells`, scaled down together until they fit or can go no lower. */
function shrinkUntil(
  cells: Float64Array,
  finest: number,
  fits: (resolutions: Uint8Array) => boolean,
): Uint8Array {
  for (let scale = 1;; scale *= SHRINK) {
    const resolutions = Uint8Array.from(
      cells,
      (wanted) => Math.round(Math.log2(Math.max(Math.min(wanted, 1 << finest) * scale, 1))),
    );
    if (fits(resolutions) || resolutions.every((k) => k === 0)) return resolutions;
  }
}

function totalSamples(resolutions: Uint8Array): number {
  return resolutions.reduce((sum, resolution) => sum + tileSamples(resolution), 0);
}

/** How many cells a side would hold all that the source shows in a piece. */
function cellsNeeded(mesh: Mesh, piece: Piece, leastSpacing: number): number {
  let area = 0;
  let texels = 0;
  piece.sourceTriangles.forEach((source, t) => {
    const part = areaOf(piece.positions, piece.indices, t);
    const whole = areaOf(mesh.positions, mesh.indices, source);
    area += part;
    if (whole > 0) texels += Math.min(part / whole, 1) * texelsOf(mesh, source);
  });
  if (area === 0) return 1;

  // Both are the side of a right isosceles triangle: its length, and its texels.
  const side = Math.sqrt(2 * area);
  const cells = Math.max(Math.sqrt(2 * texels), side / leastSpacing);
  const elongation = LONG_SIDE_DENSITY * longestSideOf(piece) / side;
  return cells * Math.min(Math.max(elongation, 1), MAX_ELONGATION);
}

/** The texels that a triangle of the mesh deserves. */
function texelsOf({ uvs, indices, materials, triangleMaterials }: Mesh, triangle: number): number {
  if (!uvs) return TEXELS_PER_TRIANGLE;
  const { colorMap, normalMap } = materials[triangleMaterials?.[triangle] ?? 0];
  const pixels = Math.max(pixelsOf(colorMap), pixelsOf(normalMap));
  const a = 2 * indices[3 * triangle];
  const b = 2 * indices[3 * triangle + 1];
  const c = 2 * indices[3 * triangle + 2];
  const doubleArea = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
    (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1]);
  return Math.max(pixels * Math.abs(doubleArea) / 2 || 0, TEXELS_PER_TRIANGLE);
}

function pixelsOf(texture?: Texture): number {
  return texture ? texture.image.width * texture.image.height : 0;
}

function areaOf(positions: Float32Array, indices: Uint32Array, triangle: number): number {
  const p = positions;
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  return Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) /
    2;
}

/** Measured straight from corner to corner, as the outline may zigzag. */
function longestSideOf({ positions, sideSegments: [first, second] }: Piece): number {
  const [a, b, c] = [0, first, first + second].map((v) => positions.subarray(3 * v, 3 * v + 3));
  return Math.max(vec3d.distance(a, b), vec3d.distance(b, c), vec3d.distance(c, a));
}
