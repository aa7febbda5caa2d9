/** Bakes a mesh's colour and normals into patch space, with no seams at any resolution. */

import { type MapPage, mapPagesOf } from "../../bundle/map_page.ts";
import { type MapsInfo, mapsOf, tileSamples } from "../../bundle/map_tiles.ts";
import type { Mesh } from "../mesh.ts";
import { cutAtCreases } from "../patching/creases.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { allWithProgress } from "../workers/progress.ts";
import { share } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { bakeTiles, type TileBatch } from "./bake_tiles.ts";
import { constantColor } from "./constant_color.ts";
import { chooseResolutions, type Resolutions, totalSamples } from "./resolutions.ts";
import { stitchSeams } from "./seams.ts";
import { createTileStore, cutPage } from "./tile_store.ts";

/** How maps are baked. */
export interface MapOptions {
  /** Scales the number of texels, and their cap of about 8 million a map. Default 1. */
  density?: number;
  /** Told how much is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** A surface's maps, as a bundle holds them. */
export interface BakedMaps {
  maps: MapsInfo;
  /** In the order of `mapPagesOf`. */
  pages: MapPage[];
}

const BAKE_TILES = defineTask(import.meta.resolve("./bake_tiles.ts"), bakeTiles);
const CUT_PAGE = defineTask(import.meta.resolve("./tile_store.ts"), cutPage);

/** Each batch copies the mesh and its pictures into a kernel, so there are few of them. */
const BATCHES_PER_THREAD = 4;
/** The share of the progress that goes to tiles. Pages take the rest. */
const TILES_PROGRESS = 0.8;

/** Bakes the maps of `surface`, which was cut from `mesh`. Any pool gives the same bytes. */
export async function bakeMaps(
  mesh: Mesh,
  surface: PatchedSurface,
  pool: WorkerPool,
  { density = 1, onProgress }: MapOptions = {},
): Promise<BakedMaps> {
  if (!(density > 0 && density < Infinity)) {
    throw new RangeError(`The density of maps must be a positive number, not ${density}`);
  }
  const resolutions = chooseResolutions(mesh, surface, density);
  const maps: MapsInfo = { topResolutions: resolutions.top, color: constantColor(mesh) };
  const stores = {
    normal: createTileStore(resolutions.top),
    color: maps.color ? undefined : createTileStore(resolutions.top),
  };

  const source = share({ mesh, surface });
  const batches = splitPatches(resolutions, pool.threads * BATCHES_PER_THREAD);
  await allWithProgress(
    batches.map((patches) => pool.run(BAKE_TILES, { ...source, patches, stores })),
    (fraction) => onProgress?.(fraction * TILES_PROGRESS),
  );
  const smooth = cutAtCreases(mesh, surface);
  for (const map of mapsOf(maps)) stitchSeams(smooth, resolutions.top, map, stores[map]!);
  const pages = await allWithProgress(
    mapPagesOf(maps).map((page) => pool.run(CUT_PAGE, { store: stores[page.map]!, page })),
    (fraction) => onProgress?.(TILES_PROGRESS + fraction * (1 - TILES_PROGRESS)),
  );
  return { maps, pages };
}

/** About `count` runs of patches, with about as many samples in each. */
function splitPatches({ top, sampling }: Resolutions, count: number): TileBatch["patches"][] {
  return runsOf(top.length, totalSamples(sampling) / count, (patch) => tileSamples(sampling[patch]))
    .map((run) => run.map((patch) => ({ patch, top: top[patch], sampling: sampling[patch] })));
}
