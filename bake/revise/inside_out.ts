/** Mirroring a closed part moves only its vertices, and yet makes it show its back faces. */
import { areaVector } from "../../bundle/vector.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";

/** Whether any closed part that has one of `patches` encloses a negative volume. */
export function isInsideOutAt(surface: PatchedSurface, patches: number[]): boolean {
  const seen = new Set<number>();
  return patches.some((first) => {
    if (seen.has(first)) return false;
    const part = new Set([first]), apex = pieceOf(surface, first).positions;
    let volume = 0, isClosed = true;
    for (const patch of part) {
      seen.add(patch);
      volume += volumeUnder(surface, patch, apex);
      for (const twin of surface.twins.subarray(3 * patch, 3 * patch + 3)) {
        if (twin < 0) isClosed = false;
        else part.add(Math.floor(twin / 3));
      }
    }
    return isClosed && volume < 0;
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
