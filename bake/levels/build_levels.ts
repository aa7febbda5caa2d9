/** Every level of every patch, made on the pool. */
import { type Level, sideVertex } from "../../bundle/level.ts";
import type { Ladder } from "../layout.ts";
import { patchCount, type PatchedSurface } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { allWithProgress } from "../workers/progress.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { fitGroup, uniformLevel } from "./fit_group.ts";
import type { Grid } from "./grid.ts";
import { setOutlineNormals } from "./outline_normals.ts";
import { sourceLevels } from "./source_level.ts";
import { sideOf } from "./stitchings.ts";

const FIT_GROUP = defineTask(import.meta.resolve("./fit_group.ts"), fitGroup);
const SOURCE_LEVELS = defineTask(import.meta.resolve("./source_level.ts"), sourceLevels);

/**
 * Bounds a task's memory, while its halo stays a small share of it. Groups shape the result, so
 * they must not follow the number of threads.
 */
const TRIANGLES_PER_GROUP = 400_000;

/** For each patch, its levels from the coarsest. `surface` should be in shared memory. */
export async function buildLevels(
  surface: PatchedSurface,
  grid: Grid,
  { factors, levelCounts, endsInSource }: Ladder,
  refitPasses: number,
  pool: WorkerPool,
  onProgress: (fraction: number) => void,
): Promise<Level[][]> {
  const { firstTriangle, twins } = surface;
  const levels = Array.from(levelCounts, (count) => new Array<Level>(count));
  const groups = runsOf(
    patchCount(surface),
    TRIANGLES_PER_GROUP,
    (patch) => firstTriangle[patch + 1] - firstTriangle[patch],
  );

  const fit = async (group: number[], index: number): Promise<void> => {
    const hasLevel = (patch: number): boolean => index < levelCounts[patch] - Number(endsInSource);
    const patches = group.filter(hasLevel);
    if (patches.length === 0) return;
    const halo = neighborsOf(patches, twins).filter(hasLevel);
    const factor = factors[index];
    const task = { surface, grid, factor, patches, halo, refitPasses };
    const positions = await pool.run(FIT_GROUP, task);
    patches.forEach((patch, i) => levels[patch][index] = uniformLevel(factor, positions[i]));
  };
  const round = async (patches: number[]): Promise<void> => {
    const rounded = await pool.run(SOURCE_LEVELS, { surface, grid, patches });
    patches.forEach((patch, i) => levels[patch][levelCounts[patch] - 1] = rounded[i]);
  };
  // The finest first: they take longest.
  const tasks = [...factors.keys()].reverse().flatMap((i) => groups.map((group) => fit(group, i)));
  await allWithProgress([...tasks, ...(endsInSource ? groups.map(round) : [])], onProgress);

  joinSides(levels, twins);
  setOutlineNormals(levels, surface);
  return levels;
}

function neighborsOf(patches: number[], twins: Int32Array): number[] {
  const sides = patches.flatMap((patch) => [...twins.subarray(3 * patch, 3 * patch + 3)]);
  const neighbors = new Set(sides.filter((side) => side >= 0).map((side) => Math.floor(side / 3)));
  return [...neighbors.difference(new Set(patches))];
}

/** Two groups give the side between them nearly the same vertices. It must be exactly the same. */
function joinSides(levels: Level[][], twins: Int32Array): void {
  twins.forEach((twin, side) => {
    if (twin < 0 || twin > side) return;
    for (const level of levels[Math.floor(side / 3)]) {
      const across = levels[Math.floor(twin / 3)].find(({ factor }) => factor === level.factor);
      if (!across) continue;
      const { positions } = sideOf(across, twin % 3, true);
      level.positions.set(positions, 3 * sideVertex(level, side % 3, 1));
    }
  });
}
