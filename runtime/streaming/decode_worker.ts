/** Checks, inflates and decodes chunks, and lays them out for the GPU, off the frame's thread. */
import type { Base } from "../../bundle/base_page.ts";
import type { StoredPage } from "../../bundle/container.ts";
import type { Header, PageOf } from "../../bundle/header.ts";
import type { Level } from "../../bundle/level.ts";
import {
  DamagedPage,
  unpackCoefficients,
  unpackGeometry,
  unpackMap,
  unpackTier,
} from "../../bundle/unpack.ts";
import { type ChunkOutline, packLevels } from "./pack_levels.ts";
import { packTier } from "./pack_tier.ts";
import { packTiles } from "./pack_tiles.ts";
import type { Planes } from "./store.ts";

/** What decoding needs of a bundle. */
interface Model {
  header: Header;
  base: Base;
}

/** One chunk to decode. A worker is sent each model with its first job, and keeps it. */
export interface Job {
  modelId: number;
  model?: Model;
  chunk: ChunkOutline;
  pages: StoredPage[];
}

/** Models that no more jobs will come for. This has no answer. */
export interface Forget {
  forget: number[];
}

/** A worker answers its jobs in order. `damaged` counts among the job's pages. */
export type Answer = { planes: Planes } | { message: string; damaged?: number };

const models = new Map<number, Model>();
const scope = self as unknown as Worker;

scope.onmessage = ({ data: job }: MessageEvent<Job | Forget>): void => {
  if ("forget" in job) return job.forget.forEach((id) => models.delete(id));
  if (job.model) models.set(job.modelId, job.model);
  try {
    const planes = job.chunk.pool === "maps" ? decodeMaps(job) : [decodeGeometry(job)];
    scope.postMessage({ planes } satisfies Answer, planes.map(({ buffer }) => buffer));
  } catch (error) {
    const damaged = error instanceof DamagedPage
      ? job.pages.findIndex(({ page }) => page === error.page)
      : undefined;
    scope.postMessage({ message: (error as Error).message, damaged } satisfies Answer);
  }
};
// An import that awaits lets earlier messages go unheard, so the host waits for this one.
scope.postMessage("ready");

function decodeMaps({ pages }: Job): Planes {
  const maps = pages as StoredPage<PageOf<"map">>[];
  return packTiles(maps.map((stored) => ({ page: stored.page, samples: unpackMap(stored) })));
}

function decodeGeometry({ modelId, chunk, pages }: Job): Planes[number] {
  const { header, base } = models.get(modelId)!;
  const levels = new Map<number, Level>(), records = new Map<number, Uint8Array>();
  for (const { page, stored } of pages) {
    if (page.kind === "tier") return packTier(page, unpackTier({ page, stored }), header, base);
    if (page.kind === "geometry") {
      unpackGeometry({ page, stored }, header, base).forEach((it, patch) => levels.set(patch, it));
    } else if (page.kind === "coefficients") {
      unpackCoefficients({ page, stored }, base).forEach((it, patch) => records.set(patch, it));
    }
  }
  return packLevels(chunk, levels, records, base);
}
