import { patternOf, sideT } from "./pattern.ts";
import { areaVector } from "./vector.ts";

/**
 * Positions are whole numbers of grid steps, from -GRID_REACH up to but not including GRID_REACH.
 */
export const GRID_REACH = 1 << 20;

/**
 * One level of one patch: the pattern of a factor, or as the last level, the source's own
 * triangles. Vertices start with the outline, in order from corner 0.
 */
export interface Level {
  /** 0 for the source's own triangles. */
  factor: number;
  /** Edges along each side. */
  sideSegments: number[];
  /** Patch coordinates of each vertex. */
  uvs: Uint16Array;
  /** xyz of each vertex, on the grid. */
  positions: Int32Array;
  /** The triangles when no side is stitched. */
  indices: Uint32Array;
  /** Two bytes for each vertex of the outline. Inner normals follow from the triangles. */
  outlineNormals: Uint8Array;
}

/** The `factor` of a level that holds the source's own triangles. */
export const SOURCE_FACTOR = 0;

/** A level of some factor, with its vertices at their places in the pattern and all else zero. */
export function patternLevel(factor: number): Level {
  const { uvs, indices } = patternOf(factor);
  return {
    factor,
    sideSegments: [factor, factor, factor],
    uvs: uvs.slice(),
    positions: new Int32Array(uvs.length / 2 * 3),
    indices,
    outlineNormals: new Uint8Array(6 * factor),
  };
}

/** A level, or a piece of the source. */
interface Outlined {
  sideSegments: ArrayLike<number>;
}

/** How many vertices a level's outline has. */
export function outlineLength({ sideSegments }: Outlined): number {
  return sideSegments[0] + sideSegments[1] + sideSegments[2];
}

/** The vertex `step` segments along a side. */
export function sideVertex(
  { sideSegments }: Outlined,
  side: number,
  step: number,
): number {
  if (side < 2) return side * sideSegments[0] + step;
  return step === sideSegments[2] ? 0 : sideSegments[0] + sideSegments[1] + step;
}

/** How far along a side its vertex `step` lies. */
export function sideTAt(
  level: Pick<Level, "sideSegments" | "uvs">,
  side: number,
  step: number,
): number {
  const vertex = sideVertex(level, side, step);
  return sideT(side, level.uvs[2 * vertex], level.uvs[2 * vertex + 1]);
}

/** For each vertex, the sum of its triangles' normals, weighted by area. */
export function normalSums(
  { positions, indices }: Pick<Level, "positions" | "indices">,
): Float32Array {
  const sums = new Float32Array(positions.length);
  const normal = new Float64Array(3);
  for (let i = 0; i < indices.length; i += 3) {
    areaVector(positions, indices, i, normal);
    for (let corner = i; corner < i + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) sums[3 * indices[corner] + axis] += normal[axis];
    }
  }
  return sums;
}

/** `normalSums` for the outline alone. They are whole numbers, and so exact. */
export function outlineSums(level: Level): Float64Array {
  const { positions, indices } = level, outline = outlineLength(level);
  const sums = new Float64Array(3 * outline), normal = new Float64Array(3);
  for (let i = 0; i < indices.length; i += 3) {
    if (Math.min(indices[i], indices[i + 1], indices[i + 2]) >= outline) continue;
    areaVector(positions, indices, i, normal);
    for (let corner = i; corner < i + 3; corner++) {
      if (indices[corner] >= outline) continue;
      for (let axis = 0; axis < 3; axis++) sums[3 * indices[corner] + axis] += normal[axis];
    }
  }
  return sums;
}
