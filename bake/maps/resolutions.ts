/** How finely each patch's maps are stored, and how finely the source is sampled for them. */

import { MAX_RESOLUTION, tileSamples } from "../../bundle/map_tiles.ts";
import { type Mesh, texturesOf } from "../mesh.ts";
import { patchCount, type PatchedSurface } from "../patching/patched_surface.ts";
import { needsOf } from "./needs.ts";

/** About the most samples in all the top tiles of one map, at a density of 1. */
export const STORED_BUDGET = 8e6;
/** About the most points at which the source is sampled, unless more are stored. */
const SAMPLED_BUDGET = 32e6;
/** Samples a side for each cell needed, so that no stray sliver of a scan gets a texel to itself. */
const TRIANGLE_OVERSAMPLING = 2;
/** The same with pictures. They have mip levels, and filtering them a second time only blurs. */
const PICTURE_OVERSAMPLING = 0.5;
/** What each try takes off the cells along a side, until the budget is met. */
const SHRINK = 0.97;

/** Two resolutions for each patch, and the reason for them. */
export interface Resolutions {
  /** The finest that is stored. */
  top: Uint8Array;
  /** Where the source is sampled. It is above `top` where the source is denser than the tile. */
  sampling: Uint8Array;
  /** The cells a side that they were chosen for. */
  needs: Float64Array;
}

/** Chooses resolutions. `density` scales both the texels that patches ask for and their cap. */
export function chooseResolutions(
  mesh: Mesh,
  surface: PatchedSurface,
  density: number,
): Resolutions {
  const needs = needsOf(mesh, surface, [...Array(patchCount(surface)).keys()]);
  const top = shrinkUntil(
    needs.map((cells) => cells * Math.sqrt(density)),
    MAX_RESOLUTION,
    (tops) => totalSamples(tops) <= STORED_BUDGET * density,
  );
  const hasPictures = mesh.materials.some((material) => texturesOf(material).length > 0);
  // A coarser map is sampled more coarsely too, but the source has no more to give a finer one.
  const effort = Math.min(density, 1);
  const oversampling = hasPictures ? PICTURE_OVERSAMPLING : TRIANGLE_OVERSAMPLING;
  const sampling = shrinkUntil(
    needs.map((cells) => cells * oversampling * Math.sqrt(effort)),
    MAX_RESOLUTION + 1,
    (resolutions) => totalSamples(resolutions) <= SAMPLED_BUDGET * effort,
  );
  return {
    top,
    needs,
    sampling: sampling.map((resolution, patch) => Math.max(resolution, top[patch])),
  };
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
