/** Draws some patches' tiles again, and gives the bytes that drawing all of them would. */
import type { StoredPage } from "../../bundle/container.ts";
import { tileRanks } from "../../bundle/map_tiles.ts";
import { mapsOf } from "../../bundle/maps.ts";
import { drawTiles, type MapPlan, stitchMap } from "../maps/bake_maps.ts";
import { lookOf } from "../maps/look.ts";
import { spanOf } from "../maps/span.ts";
import { createTileStores } from "../maps/tile_store.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import { withCornerNeighbors } from "../patching/stars.ts";
import { awaitedLater, type Prepared } from "../prepare.ts";
import { batchesOf } from "../runs.ts";
import type { Report } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import type { Edit } from "./edit.ts";
import { extractTiles, type Splices, spliceTiles } from "./splice_tiles.ts";

const EXTRACT_TILES = defineTask(import.meta.resolve("./splice_tiles.ts"), extractTiles);
const SPLICE_TILES = defineTask(import.meta.resolve("./splice_tiles.ts"), spliceTiles);
const STITCH_MAP = defineTask(import.meta.resolve("../maps/bake_maps.ts"), stitchMap);
const PAGE_BYTES_PER_TASK = 1 << 19;

/** Tiles keep their resolutions. */
export function reviseMaps(
  edit: Edit,
  pool: WorkerPool,
  report: Report,
): Pick<Prepared, "maps" | "mapPages"> {
  const { before, mesh, surface, moved } = edit, spans = before.maps.spans.slice();
  for (const patch of moved) spans[patch] = spanOf(pieceOf(surface, patch));
  const plan = { ...before.maps, spans, look: lookOf(mesh) };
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
  const ranks = tileRanks(top), pages = before.pages.filter(({ page }) => page.kind === "map");
  const touched: Splices["splices"] = pages.flatMap(({ page, stored }) => {
    if (page.kind !== "map") return [];
    const own = patches.filter((p) => ranks[p] >= page.first && ranks[p] < page.first + page.count);
    return own.length > 0 ? { earlier: { page, stored }, patches: own } : [];
  });
  const batches = batchesOf(touched, PAGE_BYTES_PER_TASK, ({ earlier }) => earlier.page.bytes);

  const old = createTileStores(plan);
  const [stores] = await Promise.all([
    drawTiles({ mesh, surface }, plan, pool, report, patches),
    ...batches.map((splices) => pool.run(EXTRACT_TILES, { splices, stores: old })),
  ]);
  await Promise.all(
    mapsOf(plan.look).map((map) => {
      const redrawn = { patches: new Set(patches), store: old[map]! };
      return pool.run(STITCH_MAP, { mesh, surface, top, store: stores[map]!, redrawn });
    }),
  );
  const spliced = await Promise.all(
    batches.map((splices) => pool.run(SPLICE_TILES, { splices, stores })),
  );
  const successors = new Map(spliced.flat().map((page, i) => [touched[i].earlier.stored, page]));
  return pages.map((page) => successors.get(page.stored) ?? page);
}
