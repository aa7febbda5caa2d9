/** The errors of every level, measured on the pool. */
import { COEFFICIENT_BYTES } from "../../bundle/coefficients.ts";
import { levelsOf, type Workshop } from "../levels/level_store.ts";
import { batchesOf } from "../runs.ts";
import { allWithProgress, type Report } from "../workers/progress.ts";
import { sharedArray } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { neighborSidesOf } from "./drawn_shapes.ts";
import { measureInTurn, type PatchToMeasure } from "./measure_patch.ts";
import { Meter } from "./meter.ts";

const MEASURE_PATCHES = defineTask(import.meta.url, measurePatches);
const VERTICES_PER_TASK = 4000;
/** What a patch takes in time and memory however small it is, in vertices. */
const PATCH_OVERHEAD = 32;

/** The fields of every `LevelError`, by the store's numbers, and each patch's radius. */
export interface Errors {
  coefficients: Uint8Array;
  means: Float32Array;
  maxima: Float32Array;
  radii: Uint32Array;
}

/** Measures a finished store: all of it, or only some `patches`, over their `errors` in place. */
export async function measureLevels(
  workshop: Workshop,
  pool: WorkerPool,
  onProgress: Report,
  only?: { errors: Errors; patches: number[] },
): Promise<Errors> {
  const { firstLevel, levelCounts } = workshop.store, levels = firstLevel.at(-1)!;
  const errors = only?.errors ?? {
    coefficients: sharedArray(Uint8Array, COEFFICIENT_BYTES * levels),
    means: sharedArray(Float32Array, levels),
    maxima: sharedArray(Float32Array, levels),
    radii: sharedArray(Uint32Array, levelCounts.length),
  };
  const tasks = measuringRuns(workshop, only?.patches).map((patches) =>
    pool.run(MEASURE_PATCHES, { workshop, errors, patches })
  );
  await allWithProgress(tasks, onProgress);
  return errors;
}

/** The patches, in runs that each make a task. */
export function measuringRuns(
  { store: { firstLevel, firstVertex, levelCounts } }: Workshop,
  patches: number[] = [...levelCounts.keys()],
): number[][] {
  const weightOf = (patch: number): number =>
    PATCH_OVERHEAD + firstVertex[firstLevel[patch + 1]] - firstVertex[firstLevel[patch]];
  return batchesOf(patches, VERTICES_PER_TASK, weightOf);
}

/** All that measuring a patch needs from the store. */
export function toMeasure(workshop: Workshop, patch: number): PatchToMeasure {
  const { surface: { twins }, store: { endsInSource } } = workshop;
  const levelsAt = (patch: number) => levelsOf(workshop, patch);
  const neighborSides = endsInSource ? neighborSidesOf(levelsAt, twins, patch) : undefined;
  return { patch, levels: levelsAt(patch), neighborSides };
}

/** A task for the pool. */
export async function measurePatches(
  { workshop, errors, patches }: { workshop: Workshop; errors: Errors; patches: number[] },
): Promise<void> {
  const meter = await Meter.load();
  for (const patch of patches) {
    for (const [index, error] of measureInTurn(meter, workshop, toMeasure(workshop, patch))) {
      const number = workshop.store.firstLevel[patch] + index;
      errors.coefficients.set(error.coefficients, COEFFICIENT_BYTES * number);
      errors.means[number] = error.mean;
      errors.maxima[number] = error.max;
    }
    errors.radii[patch] = Math.ceil(meter.radius);
  }
}
