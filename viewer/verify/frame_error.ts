import type { DrawnMesh } from "../../runtime/drawn_mesh.ts";
import { maxErrorPx, type SourcePieces } from "./max_error.ts";
import { joined } from "./source_pieces.ts";
import { maxTierErrorPx } from "./tier_error.ts";

/** The real error of a frame, in pixels, over its patches and its tiers. */
export async function frameErrorPx(
  drawn: DrawnMesh,
  sources: Map<string, SourcePieces>,
): Promise<number> {
  return Math.max(maxErrorPx(drawn, sources), await tiersErrorPx(drawn, sources));
}

/** Over its tiers alone. */
export function tiersErrorPx(
  drawn: DrawnMesh,
  sources: Map<string, SourcePieces>,
): Promise<number> {
  return maxTierErrorPx(drawn, (asset) => joined(sources.get(asset)!));
}
