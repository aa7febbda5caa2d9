/** Every level of every patch, from the finest: Algorithm 1 of Lambert, Bénard and Guennebaud 2018. */
import type { Level } from "../../bundle/level.ts";
import type { Ladder } from "../layout.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { Descent } from "../strips/descent.ts";
import type { Report } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import { setOutlineNormals } from "./outline_normals.ts";
import type { LevelRecipe } from "./recipe.ts";
import { sourceLevels } from "./source_level.ts";
import { Tier } from "./tier.ts";
import type { Workshop } from "./workshop.ts";

const SOURCE_LEVELS = defineTask(import.meta.resolve("./source_level.ts"), sourceLevels);
const SOURCE_TRIANGLES_PER_TASK = 50_000;

/** For each patch, its levels from the coarsest. */
export async function buildLevels(
  workshop: Workshop,
  { factors, levelCounts, endsInSource }: Ladder,
  { rule, hasHeadStart, sweeps }: LevelRecipe,
  onProgress: Report,
): Promise<Level[][]> {
  const levels = Array.from(levelCounts, (count) => new Array<Level>(count));
  if (endsInSource) await addSourceLevels(workshop, levels);
  const patchesWith = (index: number): number[] =>
    [...levels.keys()].filter((patch) => index < levelCounts[patch] - Number(endsInSource));

  const descent = rule && new Descent(workshop, rule);
  // A head start begins each patch at the even factor above its finest, so that strips shape that
  // level too.
  const steps = hasHeadStart ? [...factors, evenFactorAbove(factors.at(-1)!)] : factors;
  for (let index = steps.length - 1; index >= 0; index--) {
    const factor = steps[index];
    const strips = factor % 2 === 0 ? descent : undefined;
    const tier = new Tier(workshop, factor, await strips?.reach(factor));
    tier.start(patchesWith(index));
    await tier.refit(sweeps, endsInSource ? { levels, index } : undefined);
    for (const patch of patchesWith(index)) levels[patch][index] = tier.levels.get(patch)!;

    const below = steps.findLastIndex((other) => other < factor && other % 2 === 0);
    if (strips && hasHeadStart && below >= 0) tier.start(patchesWith(below));
    await tier.sample();
    strips?.resume(tier.levels);
    onProgress(1 - index / steps.length);
  }
  setOutlineNormals(levels, workshop.surface);
  return levels;
}

/** About twice the triangles. */
function evenFactorAbove(factor: number): number {
  return 2 * Math.ceil(factor / Math.SQRT2);
}

async function addSourceLevels(
  { surface, grid, pool }: Workshop,
  levels: Level[][],
): Promise<void> {
  const runs = runsOf(levels.length, SOURCE_TRIANGLES_PER_TASK, (p) => pieceTriangles(surface, p));
  await Promise.all(runs.map(async (patches) => {
    const rounded = await pool.run(SOURCE_LEVELS, { surface, grid, patches });
    patches.forEach((patch, i) => levels[patch][levels[patch].length - 1] = rounded[i]);
  }));
}
