/**
 * The contract between sources and levels: a base mesh and, for each of its triangles (a patch),
 * the piece of the source that it stands for, laid without folds on the unit triangle.
 *
 * A patch's corners 0, 1 and 2 lie at (u, v) = (0, 0), (1, 0) and (0, 1). Side s runs from corner s
 * to corner s + 1, and is numbered 3 * patch + s across the surface.
 */
export interface PatchedSurface {
  /** The base vertex at each corner: three for each patch. */
  corners: Uint32Array;
  /** For each side, the side that runs the other way along the same edge, or -1 on a border. */
  twins: Int32Array;
  /** For each side, how many edges of the piece lie along it. */
  sideSegments: Uint32Array;
  /** Where each piece starts in `uvs` and `positions`, and where the last one ends. */
  firstVertex: Uint32Array;
  /** Where each piece starts in `indices` and `sourceTriangles`, and where the last one ends. */
  firstTriangle: Uint32Array;
  uvs: Float64Array;
  positions: Float32Array;
  indices: Uint32Array;
  sourceTriangles: Uint32Array;
}

/** The source triangles under one patch, cut to its outline. */
export interface Piece {
  /** Edges along each side. Vertices start with the outline, in order from corner 0. */
  sideSegments: Uint32Array;
  /** Patch coordinates of each vertex. */
  uvs: Float64Array;
  /** xyz of each vertex, in the mesh's own coordinates. Twin sides hold the same bits. */
  positions: Float32Array;
  /** Three of the piece's vertices for each triangle, counter-clockwise in patch coordinates. */
  indices: Uint32Array;
  /** The mesh's triangle that each triangle is a part of. */
  sourceTriangles: Uint32Array;
}

/** How many patches a surface has. */
export function patchCount(surface: Pick<PatchedSurface, "corners">): number {
  return surface.corners.length / 3;
}

/** One patch's piece, as views of the surface's arrays. */
export function pieceOf(surface: PatchedSurface, patch: number): Piece {
  const v0 = surface.firstVertex[patch], v1 = surface.firstVertex[patch + 1];
  const t0 = surface.firstTriangle[patch], t1 = surface.firstTriangle[patch + 1];
  return {
    sideSegments: surface.sideSegments.subarray(3 * patch, 3 * patch + 3),
    uvs: surface.uvs.subarray(2 * v0, 2 * v1),
    positions: surface.positions.subarray(3 * v0, 3 * v1),
    indices: surface.indices.subarray(3 * t0, 3 * t1),
    sourceTriangles: surface.sourceTriangles.subarray(t0, t1),
  };
}

/** How many triangles a patch's piece has. */
export function pieceTriangles({ firstTriangle }: PatchedSurface, patch: number): number {
  return firstTriangle[patch + 1] - firstTriangle[patch];
}
