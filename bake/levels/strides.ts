/**
 * A level needs no more precision than its error warrants, so its positions keep to multiples of a
 * stride of several grid steps. The bound is measured afterwards.
 */
import { GRID_REACH } from "../../bundle/level.ts";
import { triangleCount } from "../../bundle/pattern.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { hasFactor, keepsFactor, levelAt, type Workshop } from "./level_store.ts";

/**
 * A stride's share of the error, in a level with as many triangles as its piece. Coarser levels
 * have fewer bytes to save, and their share falls with the factor.
 */
const STRIDE_PER_ERROR = 0.45;
/** The first factors draw most of a field, so they stay precise even in a small piece. */
const MOST_SHARE_PER_FACTOR = 1 / 24;

/** For each vertex of a factor's level. A side takes the lesser of its two patches' strides. */
export function stridesOf(workshop: Workshop, patch: number, index: number): Int32Array {
  const { surface: { twins }, store } = workshop, { factor, uvs } = levelAt(workshop, patch, index);
  const own = strideOf(workshop, patch, index), strides = new Int32Array(uvs.length / 2).fill(own);
  for (let side = 0; side < 3; side++) {
    const neighbor = Math.floor(twins[3 * patch + side] / 3);
    const across = hasFactor(store, neighbor, index) ? strideOf(workshop, neighbor, index) : own;
    const isSettled = keepsFactor(workshop, neighbor, index);
    strides.fill(isSettled ? 1 : Math.min(own, across), side * factor, (side + 1) * factor);
    // Every level shares the corners.
    strides[side * factor] = 1;
  }
  return strides;
}

function strideOf({ surface, store }: Workshop, patch: number, index: number): number {
  const factor = store.factors[index], error = store.roughErrors[store.firstLevel[patch] + index];
  const fineness = Math.sqrt(triangleCount(factor) / pieceTriangles(surface, patch));
  const share = Math.min(STRIDE_PER_ERROR * fineness, MOST_SHARE_PER_FACTOR * factor);
  return Math.min(Math.round(share * error), GRID_REACH) || 1;
}

/** Moves each vertex of a factor's level to the nearest multiple of its stride. */
export function roundToStrides(workshop: Workshop, patch: number, index: number): void {
  const { positions } = levelAt(workshop, patch, index),
    strides = stridesOf(workshop, patch, index);
  for (let vertex = 0, at = 0; vertex < strides.length; vertex++) {
    for (let k = 0; k < 3; k++, at++) {
      const rounded = strides[vertex] * Math.round(positions[at] / strides[vertex]);
      if (Math.abs(rounded) < GRID_REACH) positions[at] = rounded;
    }
  }
}
