/** How many levels each patch gets, when its last is the source: a trade of bytes for triangles. */
import { triangleCount } from "../bundle/pattern.ts";
import type { Patching } from "./patching/patch_mesh.ts";
import { patchCount, pieceTriangles } from "./patching/patched_surface.ts";

/** Sides take much of a bundle whose pieces are smaller than this, so its levels must save more. */
const ROOMY_PIECE = 260;
const MOST_THRIFT = 1.5;
/** Factors up to this draw a field, and follow the size of the piece alone. */
const FINEST_FIELD_FACTOR = 4;
/** A rough patch needs its fine levels from farther off, so it uses them more than a usual one. */
const USE = { least: 0.4, most: 3 };
/** What storing a vertex of a side once more costs, in triangles of a factor's level. */
const SIDE_VERTEX_COST = 2;
const ROUNDS = 4;

/**
 * A factor pays if the piece has `leastSaving` times its triangles. But neighbours with the same
 * count have their sources in one page, and there store their shared side once. So a patch takes
 * one level more or less where that is cheaper, in a few rounds of iterated conditional modes.
 */
export function levelCountsFor(
  surface: Patching,
  factors: number[],
  leastSaving: number,
): Uint8Array {
  const { twins, sideSegments, firstTriangle, leeways } = surface, patches = patchCount(surface);
  const thrift = Math.max(1, Math.min(ROOMY_PIECE * patches / firstTriangle[patches], MOST_THRIFT));
  const usual = leeways.toSorted()[patches >> 1];
  /** A level's own triangles, less the worth of those that it saves. */
  const levelCost = (patch: number, factor: number): number => {
    const own = triangleCount(factor), saved = pieceTriangles(surface, patch) - own;
    if (saved <= 0) return Infinity;
    if (factor <= FINEST_FIELD_FACTOR) return own - saved / (leastSaving - 1);
    const use = Math.max(USE.least, Math.min(leeways[patch] / usual || 1, USE.most));
    return own - use * saved / (thrift * leastSaving - 1);
  };
  const counts = new Uint8Array(patches).map((_, patch) =>
    1 + factors.filter((factor) => levelCost(patch, factor) <= 0).length
  );
  const sidesCost = (patch: number, count: number): number => {
    let vertices = 0;
    for (let side = 3 * patch; side < 3 * patch + 3; side++) {
      const across = counts[Math.floor(twins[side] / 3)] ?? count;
      if (across !== count) vertices += sideSegments[side] - 1;
    }
    return SIDE_VERTEX_COST * vertices;
  };

  for (let round = 0; round < ROUNDS; round++) {
    counts.forEach((count, patch) => {
      const now = sidesCost(patch, count);
      if (now === 0) return;
      const fewer = factors[count - 2] > FINEST_FIELD_FACTOR
        ? sidesCost(patch, count - 1) - levelCost(patch, factors[count - 2])
        : Infinity;
      const more = factors[count - 1] > FINEST_FIELD_FACTOR
        ? sidesCost(patch, count + 1) + levelCost(patch, factors[count - 1])
        : Infinity;
      if (Math.min(fewer, more) < now) counts[patch] += fewer < more ? -1 : 1;
    });
  }
  return counts;
}
