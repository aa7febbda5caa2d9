/**
 * A patch's last level: its piece of the source, rounded. It is what keeps close views in bound.
 */
import { type Level, outlineLength, sideVertex, SOURCE_FACTOR } from "../../bundle/level.ts";
import { PATCH_UNIT, sideUv } from "../../bundle/pattern.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { type Grid, onGrid } from "./grid.ts";
import { levelAt, type Workshop } from "./level_store.ts";

/** A piece, rounded, with its vertices and triangles in their order. */
function roundPiece(surface: PatchedSurface, grid: Grid, patch: number): Level {
  const piece = pieceOf(surface, patch);
  const sideSegments = [...piece.sideSegments];
  const level: Level = {
    factor: SOURCE_FACTOR,
    sideSegments,
    uvs: new Uint16Array(piece.uvs.length),
    positions: onGrid(piece.positions, grid),
    indices: piece.indices,
    outlineNormals: new Uint8Array(2 * outlineLength({ sideSegments })),
  };
  for (let i = 0; i < level.uvs.length; i += 2) {
    level.uvs[i] = Math.round(piece.uvs[i] * PATCH_UNIT);
    level.uvs[i + 1] = Math.min(
      Math.round(piece.uvs[i + 1] * PATCH_UNIT),
      PATCH_UNIT - level.uvs[i],
    );
  }
  sideSegments.forEach((segments, side) => {
    for (let step = 1; step < segments; step++) {
      const t = roundedT(surface, 3 * patch + side, step);
      level.uvs.set(sideUv(side, t), 2 * sideVertex(level, side, step));
    }
  });
  return level;
}

/** Twin sides both round as the lower-numbered one does, so that they agree. */
function roundedT(surface: PatchedSurface, side: number, step: number): number {
  const twin = surface.twins[side];
  if (twin >= 0 && twin < side) {
    return PATCH_UNIT - roundedT(surface, twin, surface.sideSegments[side] - step);
  }
  let vertex = surface.firstVertex[Math.floor(side / 3)] + step;
  for (let earlier = side - side % 3; earlier < side; earlier++) {
    vertex += surface.sideSegments[earlier];
  }
  const u = surface.uvs[2 * vertex], v = surface.uvs[2 * vertex + 1];
  return Math.round([u, v, 1 - v][side % 3] * PATCH_UNIT);
}

/** A task for the pool. */
export function storeSourceLevels(
  { workshop, patches }: { workshop: Workshop; patches: number[] },
): void {
  const { surface, grid, store } = workshop;
  for (const patch of patches) {
    const { uvs, positions, indices } = roundPiece(surface, grid, patch);
    const stored = levelAt(workshop, patch, store.levelCounts[patch] - 1);
    stored.uvs.set(uvs);
    stored.positions.set(positions);
    stored.indices.set(indices);
  }
}
