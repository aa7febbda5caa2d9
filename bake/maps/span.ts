/** How large a patch's tile is on the surface, from which a frame tells the resolution it needs. */
import { triangleArea } from "../../bundle/vector.ts";
import type { Piece } from "../patching/patched_surface.ts";

/** The most stretched part is left out, or one sliver would speak for the patch. */
const COVERED_SHARE = 0.9;
const BINS_PER_DOUBLING = 8;
/** Spans are told apart up to eight times that of an evenly stretched tile. */
const BINS = 3 * BINS_PER_DOUBLING + 1;

/** The side of a square of the surface that a unit square of patch space covers, at the most. */
export function spanOf({ uvs, positions, indices }: Piece): number {
  const areas = new Float64Array(indices.length / 3);
  let total = 0;
  for (let t = 0; t < areas.length; t++) total += areas[t] = triangleArea(positions, indices, t);

  const areaByBin = new Float64Array(BINS);
  areas.forEach((area, t) => {
    const a = 2 * indices[3 * t], b = 2 * indices[3 * t + 1], c = 2 * indices[3 * t + 2];
    const shareOfTile = Math.abs(
      (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1]),
    );
    const bin = Math.round(BINS_PER_DOUBLING * Math.log2(area / total / shareOfTile) / 2);
    if (area > 0) areaByBin[Math.max(0, Math.min(bin, BINS - 1))] += area;
  });
  let covered = 0;
  const bin = areaByBin.findIndex((area) => (covered += area) >= COVERED_SHARE * total);
  return Math.sqrt(2 * total) * 2 ** (bin / BINS_PER_DOUBLING);
}
