import { weldedNormals } from "../sources/normals.ts";

/** Normals of unit length. One with no direction takes that of the faces round it. */
export function unitNormals(
  normals: Float32Array,
  positions: Float32Array,
  indices: Uint32Array,
): Float32Array {
  const unit = normals.slice();
  let computed: Float32Array | undefined;
  for (let at = 0; at < unit.length; at += 3) {
    if (normalize(unit, at)) continue;
    computed ??= weldedNormals(positions, indices);
    unit.set(computed.subarray(at, at + 3), at);
    if (!normalize(unit, at)) unit.set([0, 1, 0], at);
  }
  return unit;
}

/** Scales the vector at `at` to unit length, and says whether it has a direction. */
export function normalize(values: Float32Array, at: number): boolean {
  const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
  if (!(length > 0 && length < Infinity)) return false;
  for (let k = at; k < at + 3; k++) values[k] /= length;
  return true;
}
