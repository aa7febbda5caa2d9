import {
  encodeMapPage,
  type MapPage,
  type MapPageDescription,
  mapPageSize,
} from "../../bundle/map_page.ts";
import { SAMPLE_BYTES, tileCounts, tileRanks, tileSamples } from "../../bundle/map_tiles.ts";
import { share, sharedArray } from "../workers/share.ts";

/** Every tile of one map, in memory that the workers share. */
export interface TileStore {
  /** Each patch's rank. */
  ranks: Uint32Array;
  /** For each resolution, the samples of its tiles, by rank. */
  sheets: Uint8Array[];
}

/** Room for the tiles of patches with these top resolutions. */
export function createTileStore(topResolutions: Uint8Array): TileStore {
  return share({
    ranks: tileRanks(topResolutions),
    sheets: tileCounts(topResolutions).map((count, resolution) =>
      sharedArray(Uint8Array, mapPageSize({ resolution, count }))
    ),
  });
}

/** Where a tile starts in the sheet of its resolution. */
export function tileStart(store: TileStore, patch: number, resolution: number): number {
  return store.ranks[patch] * tileSamples(resolution) * SAMPLE_BYTES;
}

/** The samples of one tile, in place. */
export function tileIn(store: TileStore, patch: number, resolution: number): Uint8Array {
  const start = tileStart(store, patch, resolution);
  return store.sheets[resolution].subarray(start, start + tileSamples(resolution) * SAMPLE_BYTES);
}

/** Codes one page of a store. */
export function cutPage({ store, page }: { store: TileStore; page: MapPageDescription }): MapPage {
  const start = mapPageSize({ resolution: page.resolution, count: page.first });
  return encodeMapPage(page, store.sheets[page.resolution].subarray(start));
}
