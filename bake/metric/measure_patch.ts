/** Bounds the error of each level of a patch, however its sides come to be stitched. */
import { type Level, sideVertex } from "../../bundle/level.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Workshop } from "../levels/level_store.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import { drawnShapes, type NeighborSide } from "./drawn_shapes.ts";
import type { LevelError, Meter } from "./meter.ts";

/** A patch with its levels. */
export interface PatchToMeasure {
  patch: number;
  levels: Level[];
  /** Undefined in the paper's layout, where a patch stitches to its own levels. */
  neighborSides?: NeighborSide[];
}

/** The index and the error of each level of a patch, while `meter` still holds that level. */
export function* measureInTurn(
  meter: Meter,
  { surface, grid }: Pick<Workshop, "surface" | "grid">,
  { patch, levels, neighborSides }: PatchToMeasure,
): Generator<[number, LevelError]> {
  meter.setPiece(pieceOf(surface, patch), grid, cornerMean(levels[0]), surface.shifts?.[patch]);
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
