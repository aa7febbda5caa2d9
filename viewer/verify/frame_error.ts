import type { DrawnMesh, DrawnPatch } from "../../runtime/drawn_mesh.ts";
import { maxErrorPx, type SourcePieces } from "./max_error.ts";
import { joined } from "./source_pieces.ts";
import { maxTierErrorPx } from "./tier_error.ts";

/** The real error of a frame, in pixels, over its patches and its tiers. Tiers have no weights. */
export async function frameErrorPx(
  drawn: DrawnMesh,
  sources: Map<string, SourcePieces>,
  weightOf?: (patch: DrawnPatch) => number,
): Promise<number> {
  const ofTiers = await maxTierErrorPx(drawn, (asset) => joined(sources.get(asset)!));
  return Math.max(maxErrorPx(drawn, sources, weightOf), ofTiers);
}
