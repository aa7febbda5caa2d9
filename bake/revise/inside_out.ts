/** Mirroring a closed part moves only its vertices, and yet makes it show its back faces. */
import { areaVector } from "../../bundle/vector.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { partAt } from "../patching/stars.ts";

/** Whether any closed part that has one of `patches` encloses a negative volume. */
export function isInsideOutAt(surface: PatchedSurface, patches: number[]): boolean {
  const seen = new Set<number>();
  return patches.some((first) => {
    if (seen.has(first)) return false;
    const part = partAt(first, surface.twins), apex = pieceOf(surface, first).positions;
    for (const patch of part) seen.add(patch);
    const isOpen = part.some((patch) =>
      surface.twins.subarray(3 * patch, 3 * patch + 3).includes(-1)
    );
    return !isOpen && part.reduce((sum, patch) => sum + volumeUnder(surface, patch, apex), 0) < 0;
  });
}

/** Six times the signed volume of the cone from a point to a piece. */
function volumeUnder(surface: PatchedSurface, patch: number, apex: Float32Array): number {
  const { positions, indices } = pieceOf(surface, patch), normal = new Float64Array(3);
  let volume = 0;
  for (let first = 0; first < indices.length; first += 3) {
    areaVector(positions, indices, first, normal);
    for (let k = 0; k < 3; k++) volume += normal[k] * (positions[3 * indices[first] + k] - apex[k]);
  }
  return volume;
}
