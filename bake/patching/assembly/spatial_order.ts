import { Buckets } from "../../kernel/assembly/arrays.ts";

/**
 * The faces in Morton order, for positions within -1..1. Neighbours then share cache lines, and any
 * run of patches is a compact region.
 */
export function spatialOrder(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
): StaticArray<i32> {
  const faceCount = indices.length / 3, bits = min(7, (34 - clz(faceCount)) / 3 + 1);
  const codes = new StaticArray<i32>(faceCount), cells: f32 = f32(1 << bits) * 0.999;
  for (let face = 0; face < faceCount; face++) {
    for (let axis = 0; axis < 3; axis++) {
      const cell = i32((positions[3 * indices[3 * face] + axis] + 1) * 0.5 * cells);
      for (let bit = 0; bit < bits; bit++) codes[face] |= (cell >> bit & 1) << 3 * bit + axis;
    }
  }
  return new Buckets(codes, faceCount, 1 << 3 * bits).items;
}
