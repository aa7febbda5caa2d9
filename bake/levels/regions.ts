/**
 * Splits patches into regions that can be refitted at the same time. A side between two regions is
 * held still, so each sweep's regions go first for the sides that have been held most.
 */
import { type PatchedSurface, pieceTriangles } from "../patching/patched_surface.ts";

/** Regions shape the result, so these must not follow the number of threads. */
const LEAST_REGIONS = 12;
const LEAST_PATCHES = 4;
const MOST_TRIANGLES = 100_000;

/** For each of so many sweeps, its regions. */
export function splitsOf(surface: PatchedSurface, patches: number[], sweeps: number): number[][][] {
  const { twins } = surface;
  const patchOf = (side: number): number => Math.floor(side / 3);
  const present = new Set(patches);
  const sides = patches.flatMap((patch) => [3 * patch, 3 * patch + 1, 3 * patch + 2])
    .filter((side) => twins[side] > side && present.has(patchOf(twins[side])));
  const timesHeld = new Map(sides.map((side) => [side, 0]));
  const triangles = patches.reduce((sum, patch) => sum + pieceTriangles(surface, patch), 0);
  const most = Math.max(
    LEAST_PATCHES,
    patches.length * Math.min(1 / LEAST_REGIONS, MOST_TRIANGLES / triangles),
  );

  return Array.from({ length: sweeps }, () => {
    const regionOf = new Map(patches.map((patch) => [patch, [patch]]));
    for (const side of sides.toSorted((a, b) => timesHeld.get(b)! - timesHeld.get(a)!)) {
      const own = regionOf.get(patchOf(side))!, other = regionOf.get(patchOf(twins[side]))!;
      if (own === other) continue;
      if (own.length + other.length > most) {
        timesHeld.set(side, timesHeld.get(side)! + 1);
        continue;
      }
      const [larger, smaller] = own.length < other.length ? [other, own] : [own, other];
      larger.push(...smaller);
      for (const patch of smaller) regionOf.set(patch, larger);
    }
    // The largest first, so that no core is left with one at the end.
    return [...new Set(regionOf.values())].sort((a, b) => b.length - a.length);
  });
}
