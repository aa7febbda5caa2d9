/** What the shaders know of an asset's patches before any of its levels. */
import { vec3d } from "wgpu-matrix";
import { patchCenter, patchCorners } from "../bundle/base_page.ts";
import { tileRanks } from "../bundle/map_tiles.ts";
import { Records } from "./records.ts";
import type { BundleChunks } from "./streaming/chunks.ts";
import { TILE_TOP_BITS } from "./streaming/layout.ts";

/** Each patch's name for its tile: its rank and its top resolution. */
export function tileNames(topResolutions: Uint8Array): Uint32Array {
  return tileRanks(topResolutions).map((rank, i) => rank << TILE_TOP_BITS | topResolutions[i]);
}

/** The records of an asset whose level 0 lies at `firstLevel`. */
export function patchRecords({ bundle, firstMapId }: BundleChunks, firstLevel: number): Records {
  const { base, header } = bundle;
  const records = Records.create("Patch", header.patches);
  tileNames(base.topResolutions).forEach((tile, patch) => {
    const [a, b, c] = patchCorners(base, patch);
    const normal = vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a));
    records.set(patch, {
      center: patchCenter(base, patch),
      radius: base.radii[patch],
      normal: vec3d.divScalar(normal, vec3d.length(normal) || 1),
      span: base.spans[patch],
      twins: base.twins.subarray(3 * patch, 3 * patch + 3),
      firstLevel: firstLevel + patch,
      tile,
      firstMapChunk: firstMapId,
    });
  });
  return records;
}
