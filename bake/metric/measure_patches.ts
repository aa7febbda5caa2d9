/** Bounds the error of each level of some patches, however their sides come to be stitched. */
import { COEFFICIENT_BYTES } from "../../bundle/coefficients.ts";
import { type Level, sideVertex } from "../../bundle/level.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Grid } from "../levels/grid.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { drawnShapes, type NeighborSide } from "./drawn_shapes.ts";
import { type LevelError, Meter } from "./meter.ts";

export type { LevelError };

/** One patch's part of a task. */
export interface PatchToMeasure {
  patch: number;
  levels: Level[];
  /** Undefined in the paper's layout, where a patch stitches to its own levels. */
  neighborSides?: NeighborSide[];
}

/** One task. */
export interface PatchesToMeasure {
  surface: PatchedSurface;
  grid: Grid;
  patches: PatchToMeasure[];
}

/** What is known of a patch. */
export interface PatchErrors {
  levels: LevelError[];
  radius: number;
}

/** A task for the pool. */
export async function measurePatches(task: PatchesToMeasure): Promise<PatchErrors[]> {
  const meter = await Meter.load();
  // All in one buffer, since a worker hands its buffers over one by one.
  const count = task.patches.reduce((sum, { levels }) => sum + levels.length, 0);
  const records = new Uint8Array(count * COEFFICIENT_BYTES);
  let end = 0;
  return task.patches.map((patch) => {
    const levels = new Array<LevelError>(patch.levels.length);
    for (const [index, error] of measureInTurn(meter, task, patch)) {
      const coefficients = records.subarray(end, end += COEFFICIENT_BYTES);
      coefficients.set(error.coefficients);
      levels[index] = { ...error, coefficients };
    }
    return { levels, radius: Math.ceil(meter.radius) };
  });
}

/** The index and the error of each level of a patch, while `meter` still holds that level. */
export function* measureInTurn(
  meter: Meter,
  { surface, grid }: PatchesToMeasure,
  { patch, levels, neighborSides }: PatchToMeasure,
): Generator<[number, LevelError]> {
  meter.setPiece(pieceOf(surface, patch), grid, cornerMean(levels[0]));
  for (let index = levels.length - 1; index >= 0; index--) {
    const shapes = drawnShapes(levels, index, neighborSides);
    yield [index, meter.measure(shapes, levels[index].indices.length / 3)];
  }
}

function cornerMean(level: Level): Vec3 {
  const corners = [0, 1, 2].map((side) => 3 * sideVertex(level, side, 0));
  const mean = (axis: number): number =>
    corners.reduce((s, at) => s + level.positions[at + axis], 0) / 3;
  return [mean(0), mean(1), mean(2)];
}
