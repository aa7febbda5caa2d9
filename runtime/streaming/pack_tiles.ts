/**
 * Pages of maps as rows of the atlas: their blocks side by side, as bundle/map_tiles.ts has them.
 * Texels 0 and 1 of bundle/maps.ts share those rows, one in each of the atlas's two textures. If
 * there are maps in texels 2 or 3, as many rows again follow: a second storey.
 */
import { CODINGS } from "../../bundle/map_coding.ts";
import { type MapPageDescription, mapPageSize } from "../../bundle/map_page.ts";
import { blockSize } from "../../bundle/map_tiles.ts";
import { type MapName, MAPS } from "../../bundle/maps.ts";
import { ATLAS_ROW_BYTES, TEXEL_BYTES } from "./layout.ts";
import type { Planes } from "./store.ts";

/** How many of the atlas's textures some maps need. */
export function texturesFor(maps: MapName[]): number {
  return 1 + Math.max(...maps.map((map) => MAPS[map].texel % 2));
}

/** How many rows some pages of the same tiles take. */
export function rowsFor(pages: MapPageDescription[]): number {
  const storeys = 1 + Math.max(...pages.map(({ map }) => MAPS[map].texel >> 1));
  return storeys * blockSize(pages[0].resolution).height;
}

/** The rows for the same tiles of each of a surface's maps. */
export function packTiles(decoded: { page: MapPageDescription; samples: Uint8Array }[]): Planes {
  const pages = decoded.map(({ page }) => page);
  const planes = Array.from(
    { length: texturesFor(pages.map(({ map }) => map)) },
    () => new Uint8Array(rowsFor(pages) * ATLAS_ROW_BYTES),
  );
  for (const { page, samples } of decoded) {
    const { texel, lane } = MAPS[page.map], tileBytes = mapPageSize({ ...page, count: 1 });
    const storey = (texel >> 1) * blockSize(page.resolution).height * ATLAS_ROW_BYTES;
    const texels = planes[texel % 2].subarray(storey + lane);
    for (let tile = 0; tile < page.count; tile++) {
      placeTile(texels, tile, page, samples.subarray(tile * tileBytes));
    }
  }
  return planes;
}

/** Writes one tile, and the texels just past its diagonal. */
function placeTile(
  texels: Uint8Array,
  tile: number,
  { map, resolution }: MapPageDescription,
  samples: Uint8Array,
): void {
  const { channels, coding } = MAPS[map], { values, toByte } = CODINGS[coding];
  const cells = 1 << resolution;
  const blockBytes = blockSize(resolution).width * TEXEL_BYTES;
  const isTurned = tile % 2 === 1;
  const stepI = isTurned ? -TEXEL_BYTES : TEXEL_BYTES;
  const stepJ = isTurned ? -ATLAS_ROW_BYTES : ATLAS_ROW_BYTES;
  const farCorner = cells * ATLAS_ROW_BYTES + blockBytes - TEXEL_BYTES;
  const corner = (tile >> 1) * blockBytes + (isTurned ? farCorner : 0);

  for (let j = 0, from = 0; j <= cells; j++) {
    let to = corner + j * stepJ;
    for (let i = 0; i + j <= cells; i++, from += channels, to += stepI) {
      texels[to] = samples[from];
      if (channels === 1) continue;
      texels[to + 1] = samples[from + 1];
      texels[to + 2] = samples[from + 2];
    }
    if (j === 0) continue;
    // Completing a cell's parallelogram makes bilinear filtering linear in it, so that the
    // diagonal shows its own samples alone, as the neighbour's side does.
    for (let at = to; at < to + channels; at++) {
      const ends = values[texels[at - stepI]] + values[texels[at - stepJ]];
      texels[at] = toByte(ends - values[texels[at - stepI - stepJ]]);
    }
  }
}
