/**
 * A page of a map as rows of the atlas: its blocks side by side, as bundle/map_tiles.ts has them.
 */
import { type Coding, CODINGS } from "../../bundle/map_coding.ts";
import type { MapPageDescription } from "../../bundle/map_page.ts";
import { blockSize, SAMPLE_BYTES, tileSamples } from "../../bundle/map_tiles.ts";
import { ATLAS_ROW_BYTES, TEXEL_BYTES } from "./layout.ts";

/** The texels for a page's samples. */
export function packTiles(
  { map, resolution, count }: MapPageDescription,
  samples: Uint8Array,
): Uint8Array<ArrayBuffer> {
  const texels = new Uint8Array(blockSize(resolution).height * ATLAS_ROW_BYTES);
  const tileBytes = tileSamples(resolution) * SAMPLE_BYTES;
  for (let tile = 0; tile < count; tile++) {
    placeTile(texels, tile, resolution, samples.subarray(tile * tileBytes), CODINGS[map]);
  }
  return texels;
}

/** Writes one tile, and the texels just past its diagonal. */
function placeTile(
  texels: Uint8Array,
  tile: number,
  resolution: number,
  samples: Uint8Array,
  { values, toByte }: Coding,
): void {
  const cells = 1 << resolution;
  const blockBytes = blockSize(resolution).width * TEXEL_BYTES;
  const isTurned = tile % 2 === 1;
  const stepI = isTurned ? -TEXEL_BYTES : TEXEL_BYTES;
  const stepJ = isTurned ? -ATLAS_ROW_BYTES : ATLAS_ROW_BYTES;
  const farCorner = cells * ATLAS_ROW_BYTES + blockBytes - TEXEL_BYTES;
  const corner = (tile >> 1) * blockBytes + (isTurned ? farCorner : 0);

  for (let j = 0, from = 0; j <= cells; j++) {
    let to = corner + j * stepJ;
    for (let i = 0; i + j <= cells; i++, from += SAMPLE_BYTES, to += stepI) {
      texels[to] = samples[from];
      texels[to + 1] = samples[from + 1];
      texels[to + 2] = samples[from + 2];
    }
    if (j === 0) continue;
    // Completing a cell's parallelogram makes bilinear filtering linear in it, so that the
    // diagonal shows its own samples alone, as the neighbour's side does.
    for (let at = to; at < to + SAMPLE_BYTES; at++) {
      const ends = values[texels[at - stepI]] + values[texels[at - stepJ]];
      texels[at] = toByte(ends - values[texels[at - stepI - stepJ]]);
    }
  }
}
