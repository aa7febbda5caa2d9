// The kernel of ../mesh_distance.ts and ../ssim.ts.

import { Bvh } from "./bvh.ts";
import { Farthest } from "./farthest.ts";

export { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";
export { rmsDistance, vertexDistances, vertexOffsets } from "./sampling.ts";
export { similarity } from "./similarity.ts";

/** Moves `positions` by (x, y, z), divides them by `unit`, and builds their tree. */
export function buildTree(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  x: f64,
  y: f64,
  z: f64,
  unit: f64,
): Bvh {
  for (let i = 0; i < positions.length; i += 3) {
    positions[i] = f32((positions[i] + x) / unit);
    positions[i + 1] = f32((positions[i + 1] + y) / unit);
    positions[i + 2] = f32((positions[i + 2] + z) / unit);
  }
  return new Bvh(positions, indices);
}

/** A lower and an upper bound on how far `a` strays from `b`, or either from the other. */
export function bracket(
  a: Bvh,
  b: Bvh,
  isBothWays: bool,
  tolerance: f32,
  slack: f32,
  limit: f32,
): StaticArray<f32> {
  const farthest = new Farthest(tolerance, slack, limit);
  farthest.scout(a, b);
  if (isBothWays) farthest.scout(b, a);
  farthest.search(a, b);
  if (isBothWays) farthest.search(b, a);
  return [farthest.lower, farthest.upper];
}
