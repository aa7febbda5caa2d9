/** The smallest level that is measured to be within a distance of its source. */
import { DistanceMeter } from "../compare/mesh_distance.ts";
import type { Mesh } from "../mesh.ts";
import { type Level, Simplifier, type SimplifyOptions } from "./simplifier.ts";

/** The search ends when a count that fails is within this factor of one that holds. */
const CLOSE_ENOUGH = 1.06;
/** No step goes further down than this share. */
const LONGEST_STEP = 1 / 8;
/** Error goes with about 1 / triangles. A lower power aims short, as going back means a new start. */
const AIM = 0.8;
/** A guess at the result's size, which sets what borders and colours weigh until more is known. */
const FIRST_GUESS = 1 / 16;

export interface MeasuredLevel extends Level {
  /** An upper bound on its symmetric Hausdorff distance from the source. */
  error: number;
}

/** Undefined if even the first collapses go beyond `limit`. */
export async function simplifyWithin(
  mesh: Mesh,
  limit: number,
  options: SimplifyOptions = {},
): Promise<MeasuredLevel | undefined> {
  const meter = await DistanceMeter.from(mesh), total = mesh.indices.length / 3;
  const open = (triangles: number) =>
    Simplifier.open(mesh, triangles, { ...options, keepsParts: true });
  let simplifier = await open(FIRST_GUESS * total), reached = total;
  let best: MeasuredLevel | undefined, holds = total, fails = 0;
  while (holds > CLOSE_ENOUGH * fails + 1) {
    const aimed = holds * Math.max(((best?.error ?? 0) / limit) ** AIM, LONGEST_STEP);
    const between = Math.sqrt(holds * fails),
      count = Math.max(
        Math.floor(Math.min(Math.max(aimed, between), holds / CLOSE_ENOUGH)),
        fails + 1,
      );
    if (count > reached) simplifier = await open(count);
    const level = simplifier.reduce(reached = count), error = meter.hausdorffBound(level.mesh);
    if (error > limit) fails = count;
    else {
      best = { ...level, error };
      holds = level.triangles;
      if (level.triangles > count) break;
    }
  }
  return best;
}
