/** The cone that holds the normals of every triangle that a level may draw. */
import { packDirection, unpackDirection } from "../../bundle/octahedral.ts";
import { areaVector } from "../../bundle/vector.ts";
import type { Stitchings } from "../levels/stitchings.ts";

/** Steps towards the smallest enclosing ball (Bădoiu and Clarkson 2003). */
const CENTERING_STEPS = 12;
/** The sine of a cone that is no use for culling. */
const WIDE_OPEN = 255;

/**
 * A packed axis, and for each count of triangles from the first, its half-angle's sine in 255ths.
 */
export function normalCone(
  shapes: Stitchings,
  counts: number[],
): { axis: number; sines: number[] } {
  const normals = unitNormals(shapes, Math.max(...counts));
  const center = [0, 0, 0];
  for (let i = 0; i < normals.length; i++) center[i % 3] += 3 * (normals[i] || 0) / normals.length;
  for (let step = 0; step < CENTERING_STEPS; step++) {
    const { at, cosine } = farthest(normals, center);
    if (cosine < 0) break;
    for (let k = 0; k < 3; k++) center[k] += ((normals[at + k] || 0) - center[k]) / (step + 4);
  }
  const axis = packDirection(center[0], center[1], center[2]);
  const sines = counts.map((count) => {
    const { cosine } = farthest(normals.subarray(0, 3 * count), unpackDirection(axis));
    return cosine > 0 ? Math.ceil(WIDE_OPEN * Math.sqrt(1 - cosine * cosine)) : WIDE_OPEN;
  });
  return { axis, sines };
}

/** A triangle with no area draws nothing; its normal is NaN, which fails every comparison. */
function unitNormals({ positions, indices }: Stitchings, count: number): Float64Array {
  const normals = new Float64Array(3 * count);
  const n = new Float64Array(3);
  for (let i = 0; i < normals.length; i += 3) {
    areaVector(positions, indices, i, n);
    const scale = 1 / Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    for (let axis = 0; axis < 3; axis++) normals[i + axis] = n[axis] * scale;
  }
  return normals;
}

function farthest(normals: Float64Array, [x, y, z]: number[]): { at: number; cosine: number } {
  let at = 0, cosine = 1;
  for (let i = 0; i < normals.length; i += 3) {
    const dot = normals[i] * x + normals[i + 1] * y + normals[i + 2] * z;
    if (!(dot < cosine)) continue;
    at = i;
    cosine = dot;
  }
  return { at, cosine };
}
