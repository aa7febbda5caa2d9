/** Draws some patches' tiles again, and gives the bytes that drawing all of them would. */
import { inflateRawSync } from "node:zlib";
import type { StoredPage } from "../../bundle/container.ts";
import type { PageOf } from "../../bundle/header.ts";
import { decodeMapPage, mapPageSize } from "../../bundle/map_page.ts";
import { type MapName, tileRanks } from "../../bundle/map_tiles.ts";
import { drawTiles, type MapPlan, storeMapPage } from "../maps/bake_maps.ts";
import { constantColor } from "../maps/constant_color.ts";
import { stitchSeams } from "../maps/seams.ts";
import { spanOf } from "../maps/span.ts";
import { createTileStore, tileIn, type TileStore } from "../maps/tile_store.ts";
import { cutAtCreases } from "../patching/creases.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import { withCornerNeighbors } from "../patching/stars.ts";
import { awaitedLater, type Prepared } from "../prepare.ts";
import type { Report } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import type { Edit } from "./edit.ts";

const RESTORE_PAGE = defineTask(import.meta.url, restorePage);
const MERGE_TILES = defineTask(import.meta.url, mergeTiles);
const STORE_MAP_PAGE = defineTask(import.meta.resolve("../maps/bake_maps.ts"), storeMapPage);

type StoredMap = StoredPage<PageOf<"map">>;

/** Tiles keep their resolutions. */
export function reviseMaps(
  edit: Edit,
  pool: WorkerPool,
  report: Report,
): Pick<Prepared, "maps" | "mapPages"> {
  const { before, mesh, surface, moved } = edit, spans = before.maps.spans.slice();
  for (const patch of moved) spans[patch] = spanOf(pieceOf(surface, patch));
  const plan = { ...before.maps, spans, color: constantColor(mesh) };
  return { maps: Promise.resolve(plan), mapPages: awaitedLater(pagesOf(edit, plan, pool, report)) };
}

async function pagesOf(
  { before, mesh, surface, changed }: Edit,
  plan: MapPlan,
  pool: WorkerPool,
  report: Report,
): Promise<StoredPage[]> {
  // A seam is the mean of its tiles' own samples, which only drawing them again can give.
  const patches = withCornerNeighbors(surface, changed), top = plan.topResolutions;
  const allRanks = tileRanks(top), ranks = patches.map((patch) => allRanks[patch]);
  const pages = before.pages.filter((stored): stored is StoredMap => stored.page.kind === "map");
  const touched = pages.filter(({ page: { first, count } }) =>
    ranks.some((rank) => rank >= first && rank < first + count)
  );
  const stores = { normal: createTileStore(top), color: createTileStore(top) };
  const [drawn] = await Promise.all([
    drawTiles({ mesh, surface }, plan, pool, report, patches),
    ...touched.map((stored) => pool.run(RESTORE_PAGE, { stored, store: stores[stored.page.map] })),
  ]);

  await Promise.all((Object.keys(drawn) as MapName[]).map((map) => {
    const tiles = { map, drawn: drawn[map]!, store: stores[map] };
    return pool.run(MERGE_TILES, { mesh, surface, top, patches, ...tiles });
  }));
  return await Promise.all(pages.map((stored) => {
    if (!touched.includes(stored)) return stored;
    const { map, resolution, first, count } = stored.page;
    return pool.run(STORE_MAP_PAGE, {
      store: stores[map],
      page: { map, resolution, first, count },
    });
  }));
}

/** A task for the pool: puts a page's tiles back in a store. */
export function restorePage({ stored, store }: { stored: StoredMap; store: TileStore }): void {
  const { page } = stored, bytes = inflateRawSync(stored.stored.slice());
  const start = mapPageSize({ resolution: page.resolution, count: page.first });
  store.sheets[page.resolution].set(decodeMapPage({ ...page, bytes }), start);
}

/** A task for the pool: stitches the tiles that were drawn, and puts them among the old ones. */
export function mergeTiles(
  { mesh, surface, top, patches, map, drawn, store }: Pick<Edit, "mesh" | "surface"> & {
    top: Uint8Array;
    patches: number[];
    map: MapName;
    drawn: TileStore;
    store: TileStore;
  },
): void {
  stitchSeams(cutAtCreases(mesh, surface), top, map, drawn, { patches: new Set(patches), store });
  for (const patch of patches) {
    for (let k = 0; k <= top[patch]; k++) tileIn(store, patch, k).set(tileIn(drawn, patch, k));
  }
}
