import type { Vec3 } from "../../bundle/vector.ts";

/** The centre and the diagonal's length of the box round the vertices that `indices` uses. */
export function measureBox(
  positions: Float32Array | Float64Array,
  indices: Uint32Array,
): { centre: Vec3; diagonal: number } {
  const min = [Infinity, Infinity, Infinity], max = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < indices.length; i++) {
    for (let k = 0; k < 3; k++) {
      const value = positions[3 * indices[i] + k];
      if (value < min[k]) min[k] = value;
      if (value > max[k]) max[k] = value;
    }
  }
  return {
    centre: min.map((low, k) => (low + max[k]) / 2) as Vec3,
    diagonal: Math.hypot(...min.map((low, k) => max[k] - low)),
  };
}
