/** Cuts a baked surface into pages, and puts them coarse first. */
import { type Base, encodeBase } from "../bundle/base_page.ts";
import { encodeCoefficients } from "../bundle/coefficients.ts";
import type { StoredPage } from "../bundle/container.ts";
import { encodeGeometry } from "../bundle/geometry/encode.ts";
import { finenessOf, type Header, type Page } from "../bundle/header.ts";
import { type Level, SOURCE_FACTOR } from "../bundle/level.ts";
import type { PatchErrors } from "./metric/measure_patches.ts";
import { runsOf } from "./runs.ts";
import { storePage } from "./store_page.ts";
import { allWithProgress } from "./workers/progress.ts";
import { share } from "./workers/share.ts";
import { defineTask } from "./workers/task.ts";
import type { WorkerPool } from "./workers/worker_pool.ts";

const STORE_GEOMETRY = defineTask(import.meta.url, storeGeometry);

/** Tens of kilobytes: worth a request, and quick to decode. */
const VERTICES_PER_PAGE = 16_000;

/** All that goes into a bundle's pages. */
export interface Contents {
  base: Base;
  levels: Level[][];
  errors: PatchErrors[];
  /** They may still be on their way, beside the others. */
  mapPages: Promise<StoredPage[]>;
}

/** The bundle's pages, in order. */
export async function storePages(
  { base, levels, errors, mapPages }: Contents,
  summary: Header["levels"],
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
): Promise<StoredPage[]> {
  const sharedBase = share(base);
  const tasks: Promise<StoredPage[]>[] = [];
  for (const level of summary.keys()) {
    const verticesOf = (patch: number): number => (levels[patch][level]?.uvs.length ?? 0) / 2;
    for (const patches of runsOf(levels.length, VERTICES_PER_PAGE, verticesOf)) {
      const run = { level, first: patches[0], count: patches.length };
      const present = patches.filter((patch) => level < levels[patch].length);
      const byPatch = new Map(present.map((patch) => [patch, levels[patch][level]]));
      const geometry = pool.run(STORE_GEOMETRY, { run, byPatch, base: sharedBase });
      const bytes = encodeCoefficients(present.map((p) => errors[p].levels[level].coefficients));
      const coefficients = storePage({ description: { kind: "coefficients", ...run }, bytes });
      tasks.push(geometry.then((page) => [coefficients, page]));
    }
  }
  const basePage = storePage({ description: { kind: "base" }, bytes: encodeBase(base) });
  const levelPages = (await allWithProgress(tasks, onProgress)).flat();

  const fineness = (page: Page): number => finenessOf({ levels: summary }, page);
  const pages = [basePage, ...levelPages, ...await mapPages];
  return pages.sort((a, b) => fineness(a.page) - fineness(b.page));
}

/** A task for the pool. */
export function storeGeometry({ run, byPatch, base }: {
  run: { level: number; first: number; count: number };
  byPatch: Map<number, Level>;
  base: Base;
}): StoredPage {
  let vertices = 0;
  let sourceTriangles = 0;
  for (const level of byPatch.values()) {
    vertices += level.uvs.length / 2;
    if (level.factor === SOURCE_FACTOR) sourceTriangles += level.indices.length / 3;
  }
  const description = { kind: "geometry" as const, ...run, vertices, sourceTriangles };
  return storePage({ description, bytes: encodeGeometry(byPatch, base) });
}
