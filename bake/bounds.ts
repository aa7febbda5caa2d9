import type { Bounds, Vec3 } from "../bundle/vector.ts";

/** The box round packed xyz positions: all of them, or those that `indices` use. */
export function boundsOf(positions: Float32Array, indices?: Uint32Array): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  const count = indices?.length ?? positions.length / 3;
  for (let i = 0; i < count; i++) {
    const at = 3 * (indices ? indices[i] : i);
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[at + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  return { min, max };
}
