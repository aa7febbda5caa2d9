/** Reads and replaces single tiles in stored pages. No tile's bytes depend on another's. */
import { inflateRawSync } from "node:zlib";
import type { StoredPage } from "../../bundle/container.ts";
import type { PageOf } from "../../bundle/header.ts";
import { decodeMapPage, encodeMapPage } from "../../bundle/map_page.ts";
import { tileSamples } from "../../bundle/map_tiles.ts";
import { MAPS } from "../../bundle/maps.ts";
import { tileIn, type TileStores } from "../maps/tile_store.ts";
import { storePage } from "../store_page.ts";

/** Some pages, each with some of the patches that have a tile in it, and a store for each map. */
export interface Splices {
  splices: { earlier: StoredPage<PageOf<"map">>; patches: number[] }[];
  stores: TileStores;
}

/** A task for the pool: decodes those tiles into the stores. */
export function extractTiles({ splices, stores }: Splices): void {
  for (const { earlier: { page, stored }, patches } of splices) {
    const store = stores[page.map]!, planes = inflateRawSync(stored.slice());
    for (const patch of patches) {
      const tile = tileIn(store, patch, page.resolution), bytes = new Uint8Array(tile.length);
      partsOf(planes, page, store.ranks[patch]).forEach((it, k) => bytes.set(it, k * it.length));
      tile.set(decodeMapPage({ ...page, count: 1, bytes }));
    }
  }
}

/** A task for the pool: the pages, with the stores' tiles in the place of those. */
export function spliceTiles({ splices, stores }: Splices): StoredPage[] {
  return splices.map(({ earlier: { page, stored }, patches }) => {
    const store = stores[page.map]!, planes = inflateRawSync(stored.slice());
    for (const patch of patches) {
      const { bytes } = encodeMapPage({ ...page, count: 1 }, tileIn(store, patch, page.resolution));
      partsOf(planes, page, store.ranks[patch])
        .forEach((it, k) => it.set(bytes.subarray(k * it.length, (k + 1) * it.length)));
    }
    return storePage({ description: page, bytes: planes });
  });
}

/** One tile's part of each of a page's planes. */
function partsOf(planes: Uint8Array, page: PageOf<"map">, rank: number): Uint8Array[] {
  const samples = tileSamples(page.resolution);
  return Array.from({ length: MAPS[page.map].channels }, (_, plane) => {
    const start = (plane * page.count + rank - page.first) * samples;
    return planes.subarray(start, start + samples);
  });
}
