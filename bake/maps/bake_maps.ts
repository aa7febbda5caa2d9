/** Bakes a mesh's materials and normals into patch space, with no seams at any resolution. */

import type { StoredPage } from "../../bundle/container.ts";
import { type MapPageDescription, mapPagesOf } from "../../bundle/map_page.ts";
import type { MapsInfo } from "../../bundle/map_tiles.ts";
import { type MapName, mapsOf } from "../../bundle/maps.ts";
import type { Mesh } from "../mesh.ts";
import { cutAtCreases } from "../patching/creases.ts";
import { patchCount, type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { storePage } from "../store_page.ts";
import { allWithProgress, createCounter, type Report, withPolling } from "../workers/progress.ts";
import { share } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { bakeTiles } from "./bake_tiles.ts";
import { lookOf } from "./look.ts";
import { chooseResolutions, type Resolutions } from "./resolutions.ts";
import { type Redrawn, stitchSeams } from "./seams.ts";
import { texelCount } from "./shrink_pictures.ts";
import { spanOf } from "./span.ts";
import { createTileStores, cutPage, type TileStore, type TileStores } from "./tile_store.ts";

/** What a surface's maps will be: all that a bundle's header and base page say of them. */
export interface MapPlan extends MapsInfo, Omit<Resolutions, "top"> {
  /** For each patch, in the mesh's units. */
  spans: Float32Array;
  /** How many the mesh's pictures have. */
  texels: number;
}

interface Source {
  mesh: Mesh;
  surface: PatchedSurface;
}

const CHOOSE_PLAN = defineTask(import.meta.url, choosePlan);
const BAKE_TILES = defineTask(import.meta.resolve("./bake_tiles.ts"), bakeTiles);
const STITCH_MAP = defineTask(import.meta.url, stitchMap);
const STORE_MAP_PAGE = defineTask(import.meta.url, storeMapPage);

/** Every worker that bakes tiles holds all the pictures, so large ones get fewer workers. */
const MOST_HELD_TEXELS = 1 << 28;
/** The share of the progress that goes to tiles. Pages take the rest. */
const TILES_PROGRESS = 0.8;

/**
 * Plans the maps of `surface`, which was cut from `mesh`. `density` scales the number of texels,
 * and their cap of about 8 million a map.
 */
export function planMaps(
  mesh: Mesh,
  surface: PatchedSurface,
  density: number,
  pool: WorkerPool,
): Promise<MapPlan> {
  if (!(density > 0 && density < Infinity)) {
    throw new RangeError(`The density of maps must be a positive number, not ${density}`);
  }
  return pool.run(CHOOSE_PLAN, { ...share({ mesh, surface }), density });
}

/**
 * The planned maps' pages, in the order of `mapPagesOf`. Any pool gives the same bytes. Every step
 * is a task, so the caller's thread stays free to hand out other work.
 */
export async function bakeMaps(
  mesh: Mesh,
  surface: PatchedSurface,
  plan: MapPlan,
  pool: WorkerPool,
  onProgress?: Report,
): Promise<StoredPage[]> {
  const source = share({ mesh, surface }), top = plan.topResolutions;
  const stores = await drawTiles(source, plan, pool, (done) => onProgress?.(done * TILES_PROGRESS));
  const stitch = (map: MapName): Promise<void> =>
    pool.run(STITCH_MAP, { ...source, top, store: stores[map]! });
  const stitched = new Map(mapsOf(plan.look).map((map) => [map, stitch(map)]));
  return await allWithProgress(
    mapPagesOf(plan).map(async (page) => {
      await stitched.get(page.map);
      return await pool.run(STORE_MAP_PAGE, { store: stores[page.map]!, page });
    }),
    (fraction) => onProgress?.(TILES_PROGRESS + fraction * (1 - TILES_PROGRESS)),
  );
}

/** The tiles of `patches`, or of all, not yet stitched. `source` should be in shared memory. */
export async function drawTiles(
  source: Source,
  plan: MapPlan,
  pool: WorkerPool,
  onProgress: Report,
  patches?: number[],
): Promise<TileStores> {
  const { topResolutions: top, sampling, look, texels } = plan, stores = createTileStores(plan);
  const taken = createCounter(patches?.length ?? patchCount(source.surface));
  // For a few patches, a second copy of the pictures would cost more than it saves.
  const deserved = Math.ceil(pool.threads * (patches ? patches.length / top.length : 1));
  const workers = Math.min(deserved, Math.ceil(MOST_HELD_TEXELS / texels));
  const work = { ...source, resolutions: { top, sampling }, look, stores, taken, patches };
  const tasks = Array.from({ length: workers }, () => pool.run(BAKE_TILES, work));
  await withPolling(Promise.all(tasks), taken, onProgress);
  return stores;
}

/** A task for the pool. */
export function choosePlan({ mesh, surface, density }: Source & { density: number }): MapPlan {
  const { top, ...chosen } = chooseResolutions(mesh, surface, density);
  const spans = Float32Array.from(top, (_, patch) => spanOf(pieceOf(surface, patch)));
  return {
    topResolutions: top,
    ...chosen,
    spans,
    look: lookOf(mesh),
    texels: texelCount(mesh),
  };
}

/** A task for the pool. */
export function stitchMap(
  { mesh, surface, top, store, redrawn }: Source & {
    top: Uint8Array;
    store: TileStore;
    redrawn?: Redrawn;
  },
): void {
  stitchSeams(cutAtCreases(mesh, surface), top, store, redrawn);
}

/** A task for the pool. */
export function storeMapPage(tiles: { store: TileStore; page: MapPageDescription }): StoredPage {
  return storePage({ description: { kind: "map", ...tiles.page }, bytes: cutPage(tiles).bytes });
}
