/** How finely each patch's maps are stored, and how finely the source is sampled for them. */

import { MAX_RESOLUTION, tileSamples } from "../../bundle/map_tiles.ts";
import { diagonalOf, triangleArea } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type Mesh, type Texture, texturesOf } from "../mesh.ts";
import {
  patchCount,
  type PatchedSurface,
  type Piece,
  pieceOf,
} from "../patching/patched_surface.ts";
import { grainOf } from "./grain.ts";

/** Enough to show what vertex normals and colours hold. */
const TEXELS_PER_TRIANGLE = 3.5;
/** The least density, which keeps the creases of a coarse model crisp. */
const TEXELS_PER_DIAGONAL = 512;
/** How many of the texels that a patch deserves its lattice's longest step may span. */
const STEP_TEXELS = { plain: 1.25, least: 0.7, most: 1.5 };
/** In bytes. Resampling is off by about a picture's grain times the step squared. */
const RESAMPLING_ERROR = +(Deno.env.get("RE") ?? 3);
/** No triangle may ask for more than this many times the cells that an even patch would need. */
const MAX_STRETCH = 4;
/** About the most samples in all the top tiles of one map, at a density of 1. */
const STORED_BUDGET = 8e6;
/** About the most points at which the source is sampled, unless more are stored. */
const SAMPLED_BUDGET = 32e6;
/**
 * Samples a side for each cell needed, so that no stray sliver of a scan gets a whole texel to
 * itself. Pictures have mip levels, and more samples would only blur them.
 */
const TRIANGLE_OVERSAMPLING = 2;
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
  const leastDensity = (TEXELS_PER_DIAGONAL / diagonalOf(boundsOf(surface.positions))) ** 2;
  const pixels = mesh.materials.map((material) => pixelsPerUv(texturesOf(material)));
  const needs = Float64Array.from(
    { length: patchCount(surface) },
    (_, patch) => cellsNeeded(mesh, pieceOf(surface, patch), pixels, leastDensity),
  );
  const top = shrinkUntil(
    needs.map((cells) => cells * Math.sqrt(density)),
    MAX_RESOLUTION,
    (tops) => totalSamples(tops) <= STORED_BUDGET * density,
  );
  const hasPictures = mesh.materials.some((material) => texturesOf(material).length > 0);
  // A coarser map is sampled more coarsely too, but the source has no more to give a finer one.
  const effort = Math.min(density, 1);
  const oversampling = hasPictures ? 1 : TRIANGLE_OVERSAMPLING;
  const sampling = shrinkUntil(
    needs.map((cells) => cells * oversampling * Math.sqrt(effort)),
    MAX_RESOLUTION + 1,
    (resolutions) => totalSamples(resolutions) <= SAMPLED_BUDGET * effort,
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

/** How many samples tiles of these resolutions have between them. */
function totalSamples(resolutions: Uint8Array): number {
  return resolutions.reduce((sum, resolution) => sum + tileSamples(resolution), 0);
}

/**
 * How many cells a side would hold what the source shows in a piece. Each triangle asks for enough
 * along the lattice's longest step, which skinny patches and uneven maps stretch, and has as many
 * votes as texels.
 */
function cellsNeeded(mesh: Mesh, piece: Piece, pixels: number[][], leastDensity: number): number {
  const { sourceTriangles } = piece;
  const asks = new Float64Array(sourceTriangles.length);
  const votes = new Float64Array(sourceTriangles.length);
  let texels = 0;
  for (let t = 0; t < sourceTriangles.length; t++) {
    const whole = triangleArea(mesh.positions, mesh.indices, sourceTriangles[t]);
    const part = Math.min(triangleArea(piece.positions, piece.indices, t), whole);
    if (!(part > 0)) continue;
    const density = Math.max(texelsOf(mesh, sourceTriangles[t], pixels) / whole, leastDensity);
    asks[t] = longestStepOf(piece, t) * Math.sqrt(density);
    texels += votes[t] = density * part;
  }
  const grain = grainOf(mesh, sourceTriangles, votes), { plain, least, most } = STEP_TEXELS;
  const step = grain > 0 ? Math.min(Math.max(Math.sqrt(RESAMPLING_ERROR / grain), least), most) : plain;
  const even = Math.sqrt(2 * texels) * plain / step;
  let sum = 0;
  for (let t = 0; t < asks.length; t++) sum += Math.min(asks[t] / step, MAX_STRETCH * even) * votes[t];
  return Math.max(even, sum / texels || 0);
}

/** The length of the patch's longest side, if all of it were stretched as this triangle is. */
function longestStepOf({ uvs, positions, indices }: Piece, triangle: number): number {
  const a = indices[3 * triangle], b = indices[3 * triangle + 1], c = indices[3 * triangle + 2];
  const ub = uvs[2 * b] - uvs[2 * a], vb = uvs[2 * b + 1] - uvs[2 * a + 1];
  const uc = uvs[2 * c] - uvs[2 * a], vc = uvs[2 * c + 1] - uvs[2 * a + 1];
  let alongU = 0, alongV = 0, alongDiagonal = 0;
  for (let axis = 0; axis < 3; axis++) {
    const ab = positions[3 * b + axis] - positions[3 * a + axis];
    const ac = positions[3 * c + axis] - positions[3 * a + axis];
    const byU = ab * vc - ac * vb, byV = ac * ub - ab * uc;
    alongU += byU ** 2;
    alongV += byV ** 2;
    alongDiagonal += (byU - byV) ** 2;
  }
  return Math.sqrt(Math.max(alongU, alongV, alongDiagonal)) / Math.abs(ub * vc - uc * vb) || 0;
}

/** The texels that a triangle of the mesh deserves. `pixels` has `pixelsPerUv` by material. */
function texelsOf(mesh: Mesh, triangle: number, pixels: number[][]): number {
  const [first, second] = pixels[mesh.triangleMaterials?.[triangle] ?? 0];
  return Math.max(
    first * uvArea(mesh.uvs, mesh.indices, triangle),
    second * uvArea(mesh.secondUvs, mesh.indices, triangle),
    TEXELS_PER_TRIANGLE,
  );
}

function uvArea(uvs: Float32Array | undefined, indices: Uint32Array, triangle: number): number {
  if (!uvs) return 0;
  const a = 2 * indices[3 * triangle];
  const b = 2 * indices[3 * triangle + 1];
  const c = 2 * indices[3 * triangle + 2];
  const doubleArea = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
    (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1]);
  return Math.abs(doubleArea) / 2 || 0;
}

/** For each set of uvs, the most pixels that any of some textures has in a unit square of it. */
function pixelsPerUv(textures: Texture[]): number[] {
  const most = [0, 0];
  for (const { image, transform: m, usesSecondUvs = false } of textures) {
    const pixels = image.width * image.height * (m ? Math.abs(m[0] * m[4] - m[1] * m[3]) : 1);
    most[+usesSecondUvs] = Math.max(most[+usesSecondUvs], pixels);
  }
  return most;
}
