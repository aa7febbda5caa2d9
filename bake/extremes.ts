/** A model's outermost points, from which a camera frames it the same way however it was baked. */
import type { Bounds, Vec3 } from "../bundle/vector.ts";
import { EXTREME_STEPS } from "../bundle/header.ts";

const DIRECTIONS = 96;
/** Past this many vertices, some stand for their neighbours. */
const MOST_VERTICES = 100_000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** The farthest points both ways along a spiral of directions, in steps across `bounds`. */
export function extremesOf(
  positions: Float32Array,
  indices: Uint32Array,
  { min, max }: Bounds,
): Vec3[] {
  const isUsed = new Uint8Array(positions.length / 3);
  for (let i = 0; i < indices.length; i++) isUsed[indices[i]] = 1;
  const used = Uint32Array.from(isUsed.keys()).filter((vertex) => isUsed[vertex]);
  const stride = Math.ceil(used.length / MOST_VERTICES);
  const found = new Set<number>();
  for (let i = 0; i < DIRECTIONS; i++) {
    const y = (i + 0.5) / DIRECTIONS;
    const x = Math.sqrt(1 - y * y) * Math.cos(i * GOLDEN_ANGLE);
    const z = Math.sqrt(1 - y * y) * Math.sin(i * GOLDEN_ANGLE);
    let least = Infinity, most = -Infinity, lowest = 0, highest = 0;
    for (let k = 0; k < used.length; k += stride) {
      const at = 3 * used[k];
      const along = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
      if (along < least) [least, lowest] = [along, at];
      if (along > most) [most, highest] = [along, at];
    }
    found.add(lowest).add(highest);
  }
  return [...found].map((at) =>
    min.map((low, axis) =>
      Math.round(EXTREME_STEPS * (positions[at + axis] - low) / (max[axis] - low || 1))
    ) as Vec3
  );
}
