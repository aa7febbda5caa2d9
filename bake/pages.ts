/** Cuts a baked surface into pages, and puts them coarse first. */
import { type Base, encodeBase } from "../bundle/base_page.ts";
import { COEFFICIENT_BYTES, encodeCoefficients } from "../bundle/coefficients.ts";
import type { StoredPage } from "../bundle/container.ts";
import { encodeGeometry } from "../bundle/geometry/encode.ts";
import { finenessOf, type Header, type Page, patchesIn } from "../bundle/header.ts";
import { SOURCE_FACTOR } from "../bundle/level.ts";
import { levelAt } from "./levels/level_store.ts";
import type { Leveled } from "./make_levels.ts";
import { runsOf } from "./runs.ts";
import { storePage } from "./store_page.ts";
import { allWithProgress } from "./workers/progress.ts";
import { share } from "./workers/share.ts";
import { defineTask } from "./workers/task.ts";
import type { WorkerPool } from "./workers/worker_pool.ts";

const STORE_RUN = defineTask(import.meta.url, storeRun);

/** Tens of kilobytes, and quick to decode. Smaller pages store more of their sides twice. */
const VERTICES_PER_PAGE = 16_000;

/** All that goes into a bundle's pages. */
interface Parts {
  base: Base;
  leveled: Leveled;
  /** They may still be on their way, beside the others. */
  mapPages: Promise<StoredPage[]>;
  tierPages: Promise<StoredPage[]>;
}

/** The pages of an earlier bake with the same ladder, and the patches that have changed since. */
export interface EarlierPages {
  pages: StoredPage[];
  renewed: Set<number>;
}

/** The bundle's pages, in order. */
export async function storePages(
  { base, leveled, mapPages, tierPages }: Parts,
  summary: Header["levels"],
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
  earlier?: EarlierPages,
): Promise<StoredPage[]> {
  const { firstLevel, firstVertex, levelCounts } = leveled.store;
  const sharedBase = share(base);
  const tasks: Promise<StoredPage[]>[] = [];
  for (const level of summary.keys()) {
    const verticesOf = (patch: number): number => {
      const number = firstLevel[patch] + level;
      return level < levelCounts[patch] ? firstVertex[number + 1] - firstVertex[number] : 0;
    };
    const total = levelCounts.reduce((sum, _, patch) => sum + verticesOf(patch), 0);
    const even = total / Math.ceil(total / VERTICES_PER_PAGE);
    for (const patches of runsOf(levelCounts.length, even, verticesOf)) {
      const run = { level, first: patches[0], count: patches.length };
      const kept = earlier && !patches.some((patch) => earlier.renewed.has(patch)) &&
        earlier.pages.filter(({ page }) =>
          "level" in page && page.level === level && page.first === run.first
        );
      tasks.push(
        kept ? Promise.resolve(kept) : pool.run(STORE_RUN, { run, leveled, base: sharedBase }),
      );
    }
  }
  const basePage = storePage({ description: { kind: "base" }, bytes: encodeBase(base) });
  const levelPages = (await allWithProgress(tasks, onProgress)).flat();

  const fineness = (page: Page): number => finenessOf({ levels: summary }, page);
  const pages = [basePage, ...await tierPages, ...levelPages, ...await mapPages];
  return pages.sort((a, b) => fineness(a.page) - fineness(b.page));
}

/** A task for the pool: the coefficients and the geometry of one level of some patches. */
export function storeRun({ run, leveled, base }: {
  run: { level: number; first: number; count: number };
  leveled: Leveled;
  base: Base;
}): StoredPage[] {
  const patches = patchesIn(run, base);
  const byPatch = new Map(patches.map((patch) => [patch, levelAt(leveled, patch, run.level)]));
  const records = patches.map((patch) => {
    const at = COEFFICIENT_BYTES * (leveled.store.firstLevel[patch] + run.level);
    return leveled.errors.coefficients.subarray(at, at + COEFFICIENT_BYTES);
  });
  let vertices = 0;
  let sourceTriangles = 0;
  for (const level of byPatch.values()) {
    vertices += level.uvs.length / 2;
    if (level.factor === SOURCE_FACTOR) sourceTriangles += level.indices.length / 3;
  }
  const description = { kind: "geometry" as const, ...run, vertices, sourceTriangles };
  return [
    storePage({
      description: { kind: "coefficients", ...run },
      bytes: encodeCoefficients(records),
    }),
    storePage({ description, bytes: encodeGeometry(byPatch, base) }),
  ];
}
