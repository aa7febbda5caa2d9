/** Carries a patched surface along with its mesh's vertices. Patch coordinates stay as they are. */
import type { Shape } from "../mesh.ts";
import type { Patching } from "../patching/patch_mesh.ts";
import { patchCount } from "../patching/patched_surface.ts";
import { firstAtPosition } from "../sources/weld.ts";
import { copyShared } from "../workers/share.ts";

/** A surface whose mesh has moved. */
export interface MovedSurface {
  welded: Shape;
  surface: Patching;
  /** The patches that have a part of a triangle that moved. */
  moved: number[];
}

/** Undefined unless `shape` has the triangles of `before`, in their order and joined alike. */
export function moveSurface(
  before: Omit<MovedSurface, "moved">,
  shape: Shape,
): MovedSurface | undefined {
  const positions = positionsFrom(before.welded, shape);
  if (!positions) return;
  const { surface, welded: { indices, positions: old } } = before;
  const hasMoved = new Uint8Array(positions.length / 3);
  for (let i = 0; i < old.length; i++) if (old[i] !== positions[i]) hasMoved[i / 3 | 0] = 1;
  // It may have torn a seam that was closed.
  if (surface.seamVertices.some((vertex) => hasMoved[vertex])) return;

  const moved: number[] = [], piecePositions = copyShared(surface.positions);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const { firstTriangle, firstVertex, sourceTriangles } = surface;
    const touches = sourceTriangles.subarray(firstTriangle[patch], firstTriangle[patch + 1])
      .some((t) =>
        hasMoved[indices[3 * t]] | hasMoved[indices[3 * t + 1]] | hasMoved[indices[3 * t + 2]]
      );
    if (!touches) continue;
    moved.push(patch);
    for (let i = 3 * firstVertex[patch]; i < 3 * firstVertex[patch + 1]; i++) {
      piecePositions[i] = coordinateOf(surface, positions, i / 3 | 0, i % 3);
    }
  }
  const welded = { ...before.welded, positions };
  return { welded, surface: { ...surface, positions: piecePositions }, moved };
}

/** It goes by corners, as exporters number and split vertices afresh when normals change. */
function positionsFrom({ positions: old, indices }: Shape, shape: Shape): Float32Array | undefined {
  if (shape.indices.length !== indices.length) return;
  const positions = copyShared(old), isPlaced = new Uint8Array(old.length / 3);
  for (let corner = 0; corner < indices.length; corner++) {
    const to = 3 * indices[corner], from = 3 * shape.indices[corner];
    for (let axis = 0; axis < 3; axis++) {
      const value = shape.positions[from + axis];
      if (isPlaced[indices[corner]] && positions[to + axis] !== value) return;
      positions[to + axis] = value;
    }
    isPlaced[indices[corner]] = 1;
  }
  // Vertices that have met would be welded now, and may close a border.
  const first = firstAtPosition(positions), isTaken = new Uint8Array(first.length);
  for (let vertex = 0; vertex < first.length; vertex++) {
    if (isPlaced[vertex] && isTaken[first[vertex]]++) return;
  }
  return positions;
}

/** As the patching kernel rounds it, so that a vertex that has not moved keeps its bits. */
function coordinateOf(
  { anchors, fractions, middles }: Patching,
  positions: Float32Array,
  vertex: number,
  axis: number,
): number {
  const count = positions.length / 3;
  const at = (anchor: number): number =>
    anchor < count
      ? positions[3 * anchor + axis]
      : lerp(at(middles[2 * (anchor - count)]), at(middles[2 * (anchor - count) + 1]), 0.5);
  return lerp(at(anchors[2 * vertex]), at(anchors[2 * vertex + 1]), fractions[vertex]);
}

function lerp(a: number, b: number, t: number): number {
  return Math.fround(a + Math.fround(Math.fround(b - a) * t));
}
