import { sideT } from "./pattern.ts";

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

/** How many vertices a level's outline has. */
export function outlineLength({ sideSegments }: Pick<Level, "sideSegments">): number {
  return sideSegments[0] + sideSegments[1] + sideSegments[2];
}

/** The vertex `step` segments along a side. */
export function sideVertex(level: Pick<Level, "sideSegments">, side: number, step: number): number {
  const [first, second] = level.sideSegments;
  return ((side > 0 ? first : 0) + (side > 1 ? second : 0) + step) % outlineLength(level);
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
export function normalSums({ positions: p, indices }: Level): Float32Array {
  const sums = new Float32Array(p.length);
  for (let i = 0; i < indices.length; i += 3) {
    const a = 3 * indices[i], b = 3 * indices[i + 1], c = 3 * indices[i + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    for (let k = i; k < i + 3; k++) {
      const at = 3 * indices[k];
      sums[at] += x;
      sums[at + 1] += y;
      sums[at + 2] += z;
    }
  }
  return sums;
}
