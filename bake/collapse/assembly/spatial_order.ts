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
    const at = 3 * indices[3 * face];
    for (let axis = 0; axis < 3; axis++) {
      codes[face] |= spreadBits(i32((positions[at + axis] + 1) * 0.5 * cells)) << axis;
    }
  }
  return new Buckets(codes, faceCount, 1 << 3 * bits).items;
}

/** Moves each bit i of a byte to bit 3i. */
function spreadBits(bits: i32): i32 {
  bits = (bits | bits << 8) & 0xf00f;
  bits = (bits | bits << 4) & 0xc30c3;
  return (bits | bits << 2) & 0x249249;
}
