/** What the shaders know of an asset's patches before any of its levels. */
import { patchCenter } from "../bundle/base_page.ts";
import { tileRanks } from "../bundle/map_tiles.ts";
import { areaVector } from "../bundle/vector.ts";
import { Records } from "./records.ts";
import type { BundleChunks } from "./streaming/chunks.ts";
import { TILE_TOP_BITS } from "./streaming/layout.ts";

/** Each patch's name for its tile: its rank and its top resolution. */
export function tileNames(topResolutions: Uint8Array): Uint32Array {
  return tileRanks(topResolutions).map((rank, i) => rank << TILE_TOP_BITS | topResolutions[i]);
}

/** The records of an asset whose level 0 lies at `firstLevel`. `weights` are in steps. */
export function patchRecords(
  { bundle, firstMapId }: BundleChunks,
  firstLevel: number,
  weights?: Uint8Array,
): Records {
  const { base, header } = bundle;
  const records = Records.create("Patch", header.patches), normal = new Float64Array(3);
  tileNames(base.topResolutions).forEach((tile, patch) => {
    areaVector(base.corners, [3 * patch, 3 * patch + 1, 3 * patch + 2], 0, normal);
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) normal[axis] /= length;
    records.set(patch, {
      center: patchCenter(base, patch),
      radius: base.radii[patch],
      normal,
      span: base.spans[patch],
      twins: base.twins.subarray(3 * patch, 3 * patch + 3),
      firstLevel: firstLevel + patch,
      tile,
      firstMapChunk: firstMapId,
      weight: weights?.[patch] ?? 0,
    });
  });
  return records;
}
