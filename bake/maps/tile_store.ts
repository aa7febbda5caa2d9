import {
  encodeMapPage,
  type MapPage,
  type MapPageDescription,
  mapPageSize,
} from "../../bundle/map_page.ts";
import { type MapsInfo, tileCounts, tileRanks } from "../../bundle/map_tiles.ts";
import { type MapName, mapsOf } from "../../bundle/maps.ts";
import { share, sharedArray } from "../workers/share.ts";

/** Every tile of one map, in memory that the workers share. */
export interface TileStore {
  map: MapName;
  /** Each patch's rank. */
  ranks: Uint32Array;
  /** For each resolution, the samples of its tiles, by rank. */
  sheets: Uint8Array[];
}

/** A store for each of a surface's maps. */
export type TileStores = Partial<Record<MapName, TileStore>>;

/** Room for all of a surface's tiles. */
export function createTileStores({ topResolutions, look }: MapsInfo): TileStores {
  const ranks = share(tileRanks(topResolutions)), counts = tileCounts(topResolutions);
  return Object.fromEntries(
    mapsOf(look).map((map) => {
      const sizes = counts.map((count, resolution) => mapPageSize({ map, resolution, count }));
      return [map, { map, ranks, sheets: sizes.map((size) => sharedArray(Uint8Array, size)) }];
    }),
  );
}

/** Where a tile starts in the sheet of its resolution. */
export function tileStart({ map, ranks }: TileStore, patch: number, resolution: number): number {
  return mapPageSize({ map, resolution, count: ranks[patch] });
}

/** The samples of one tile, in place. */
export function tileIn(store: TileStore, patch: number, resolution: number): Uint8Array {
  const start = tileStart(store, patch, resolution);
  const size = mapPageSize({ map: store.map, resolution, count: 1 });
  return store.sheets[resolution].subarray(start, start + size);
}

/** Codes one page of a store. */
export function cutPage({ store, page }: { store: TileStore; page: MapPageDescription }): MapPage {
  const start = mapPageSize({ ...page, count: page.first });
  return encodeMapPage(page, store.sheets[page.resolution].subarray(start));
}
