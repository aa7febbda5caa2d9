/**
 * Where the samples of a surface's maps lie, after Yuksel's "Mesh Color Textures" (2017).
 *
 * At resolution k, a patch's tile has r = 2^k cells a side and a sample on each lattice point
 * (i / r, j / r), outline included, so that neighbours can hold the same samples along their edge.
 * Patches are ranked by their top resolution, finest first, so sheet k holds ranks 0 to count - 1.
 * Ranks 2n and 2n + 1 share a block, the second turned by 180 degrees:
 *
 *     A A A . . B      r = 2. The texels a and b lie just past a diagonal,
 *     A A a b B B      where bilinear filtering reads them.
 *     A a b B B B
 */

import type { Look } from "./maps.ts";

/** The finest resolution that a tile can have. */
export const MAX_RESOLUTION = 10;
/** A page is one row of blocks, as many as fit in this many texels. */
export const PAGE_WIDTH = 1088;

/** All that is needed to lay out a surface's maps. */
export interface MapsInfo {
  /** For each patch, its finest resolution. Every coarser one is stored too. */
  topResolutions: Uint8Array;
  look: Look;
}

/** How many samples a tile has. */
export function tileSamples(resolution: number): number {
  const cells = 1 << resolution;
  return (cells + 1) * (cells + 2) / 2;
}

/** Where lattice point (i, j) is among a tile's samples, which run row by row from j = 0. */
export function sampleIndex(resolution: number, i: number, j: number): number {
  return j * (2 * (1 << resolution) + 3 - j) / 2 + i;
}

/** For each resolution up to the finest in use, how many patches have a tile of it. */
export function tileCounts(topResolutions: Uint8Array): number[] {
  const counts: number[] = [];
  for (const top of topResolutions) {
    for (let k = 0; k <= top; k++) counts[k] = (counts[k] ?? 0) + 1;
  }
  return counts;
}

/** Each patch's rank: by top resolution, descending, then by patch. */
export function tileRanks(topResolutions: Uint8Array): Uint32Array {
  const nextRank = [...tileCounts(topResolutions).slice(1), 0];
  return Uint32Array.from(topResolutions, (top) => nextRank[top]++);
}

/** The texels that two tiles take. */
export function blockSize(resolution: number): { width: number; height: number } {
  return { width: (1 << resolution) + 4, height: (1 << resolution) + 1 };
}

/** How many tiles a page holds, unless it is the last of its sheet. */
export function tilesPerPage(resolution: number): number {
  return 2 * Math.floor(PAGE_WIDTH / blockSize(resolution).width);
}
