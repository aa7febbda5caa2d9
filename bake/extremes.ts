/** A model's outermost points, from which a camera frames it the same way however it was baked. */
import type { Bounds, Vec3 } from "../bundle/vector.ts";
import { EXTREME_STEPS } from "../bundle/header.ts";
import { gather } from "./sources/gather.ts";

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
  const points = sampleOf(positions, indices);
  const found = new Set<number>();
  for (let i = 0; i < DIRECTIONS; i++) {
    const y = (i + 0.5) / DIRECTIONS;
    const x = Math.sqrt(1 - y * y) * Math.cos(i * GOLDEN_ANGLE);
    const z = Math.sqrt(1 - y * y) * Math.sin(i * GOLDEN_ANGLE);
    let least = Infinity, most = -Infinity, lowest = 0, highest = 0;
    for (let at = 0; at < points.length; at += 3) {
      const along = x * points[at] + y * points[at + 1] + z * points[at + 2];
      if (along < least) {
        least = along;
        lowest = at;
      }
      if (along > most) {
        most = along;
        highest = at;
      }
    }
    found.add(lowest).add(highest);
  }
  return [...found].map((at) =>
    min.map((low, axis) =>
      Math.round(EXTREME_STEPS * (points[at + axis] - low) / (max[axis] - low || 1))
    ) as Vec3
  );
}

/** The positions that `indices` use, or evenly many of them. */
function sampleOf(positions: Float32Array, indices: Uint32Array): Float32Array {
  const isUsed = new Uint8Array(positions.length / 3);
  for (let i = 0; i < indices.length; i++) isUsed[indices[i]] = 1;
  const stride = Math.ceil(isUsed.reduce((sum, used) => sum + used, 0) / MOST_VERTICES);
  const sample: number[] = [];
  for (let vertex = 0, seen = 0; vertex < isUsed.length; vertex++) {
    if (isUsed[vertex] && seen++ % stride === 0) sample.push(vertex);
  }
  return gather(positions, 3, new Uint32Array(sample));
}
