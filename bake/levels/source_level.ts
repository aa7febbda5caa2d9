/**
 * A patch's last level: its piece of the source, rounded. It is what keeps close views in bound.
 */
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { type Level, outlineLength, sideVertex, SOURCE_FACTOR } from "../../bundle/level.ts";
import { PATCH_UNIT, sideUv } from "../../bundle/pattern.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { type Grid, onGrid } from "./grid.ts";
import { levelAt, type Workshop } from "./level_store.ts";

await MeshoptEncoder.ready;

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

/** A task for the pool. Triangles go in the order that the vertex cache and the index codec like. */
export function storeSourceLevels(
  { workshop, patches }: { workshop: Workshop; patches: number[] },
): void {
  const { surface, grid, store } = workshop;
  for (const patch of patches) {
    const { uvs, positions, indices } = reordered(roundPiece(surface, grid, patch));
    const stored = levelAt(workshop, patch, store.levelCounts[patch] - 1);
    stored.uvs.set(uvs);
    stored.positions.set(positions);
    stored.indices.set(indices);
  }
}

function reordered(level: Level): Level {
  const indices = new Uint32Array(level.indices);
  const [toFirstUse] = MeshoptEncoder.reorderMesh(indices, true, false);
  const byFirstUse = new Uint32Array(toFirstUse.length);
  toFirstUse.forEach((rank, vertex) => byFirstUse[rank] = vertex);

  // The outline must stay in front.
  const outline = outlineLength(level);
  const uvs = level.uvs.slice();
  const positions = level.positions.slice();
  let next = outline;
  const final = byFirstUse.map((vertex) => {
    if (vertex < outline) return vertex;
    for (let k = 0; k < 2; k++) uvs[2 * next + k] = level.uvs[2 * vertex + k];
    for (let k = 0; k < 3; k++) positions[3 * next + k] = level.positions[3 * vertex + k];
    return next++;
  });
  return { ...level, uvs, positions, indices: indices.map((rank) => final[rank]) };
}
