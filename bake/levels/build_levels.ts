/**
 * Every level of every patch, from the finest: Algorithm 1 of Lambert, Bénard and Guennebaud 2018.
 */
import { pieceTriangles } from "../patching/patched_surface.ts";
import { batchesOf } from "../runs.ts";
import { Descent } from "../strips/descent.ts";
import type { Report } from "../workers/progress.ts";
import { sharedArray } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import { Turns } from "../workers/turns.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { patchesWith, type Workshop } from "./level_store.ts";
import type { LevelRecipe, Sweep } from "./recipe.ts";
import { refitRegion } from "./refit_region.ts";
import { splitsOf } from "./regions.ts";
import { storeSourceLevels } from "./source_level.ts";
import type { Rung } from "./start_level.ts";
import { roundToStrides } from "./strides.ts";

const STORE_SOURCE_LEVELS = defineTask(import.meta.resolve("./source_level.ts"), storeSourceLevels);
const REFIT_REGION = defineTask(import.meta.resolve("./refit_region.ts"), refitRegion);
const SOURCE_TRIANGLES_PER_TASK = 20_000;

/** Fills the store, but for its outlines' normals. */
export async function buildLevels(
  workshop: Workshop,
  { rule, headStartUpTo, sweeps }: LevelRecipe,
  pool: WorkerPool,
  onProgress: Report,
): Promise<void> {
  const { store } = workshop;
  if (store.endsInSource) await storeSources(workshop, pool);
  const descent = rule && new Descent(workshop, rule, headStartUpTo, pool);
  for (let index = store.factors.length - 1; index >= 0; index--) {
    const rung = await descent?.reach(index) ?? { index, inheritsFrom: Infinity };
    await sweepOver(workshop, rung, sweeps, pool);
    onProgress(1 - index / store.factors.length);
  }
}

/**
 * Builds some patches' levels again, after their pieces have moved. They start from the patch
 * coordinates that they have, so strips are not collapsed again.
 */
export function rebuildLevels(
  workshop: Workshop,
  patches: number[],
  recipe: LevelRecipe,
  pool: WorkerPool,
  onProgress: Report,
): Promise<void> {
  const isKept = sharedArray(Uint8Array, workshop.store.levelCounts.length).fill(1);
  for (const patch of patches) isKept[patch] = 0;
  return buildLevels({ ...workshop, isKept }, { ...recipe, rule: undefined }, pool, onProgress);
}

async function storeSources(workshop: Workshop, pool: WorkerPool): Promise<void> {
  const { surface, store, isKept } = workshop;
  const members = [...store.levelCounts.keys()].filter((patch) => !isKept?.[patch]);
  const runs = batchesOf(members, SOURCE_TRIANGLES_PER_TASK, (p) => pieceTriangles(surface, p));
  await Promise.all(runs.map((patches) => pool.run(STORE_SOURCE_LEVELS, { workshop, patches })));
}

/**
 * A region goes on to its next sweep as soon as its own patches are done with the last. But all are
 * rounded to their strides at once, before the last of several sweeps, which makes up for some of
 * it.
 */
async function sweepOver(
  workshop: Workshop,
  rung: Rung,
  sweeps: Sweep[],
  pool: WorkerPool,
): Promise<void> {
  const { surface, store, isKept } = workshop;
  const members = patchesWith(store, rung.index).filter((patch) => !isKept?.[patch]);
  const splits = splitsOf(surface, members, sweeps.length), turns = new Turns();
  const start = (sweep: Sweep, i: number, keepsStrides: boolean): Promise<void>[] =>
    splits[i].map((patches) => {
      const task = { workshop, rung, sweep, isFirstSweep: i === 0, keepsStrides, patches };
      return turns.take(patches, () => pool.run(REFIT_REGION, task));
    });
  // The paper's layout compares simplifiers, and rounding would blur that.
  const hasStrides = store.endsInSource, last = sweeps.length - 1;
  const free = hasStrides && last > 0 ? sweeps.slice(0, last) : sweeps;
  await Promise.all(free.flatMap((sweep, i) => start(sweep, i, false)));
  if (hasStrides) members.forEach((patch) => roundToStrides(workshop, patch, rung.index));
  if (free !== sweeps) await Promise.all(start(sweeps[last], last, true));
}
