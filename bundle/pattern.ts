/**
 * The tessellation pattern, as hardware tessellators lay it on a triangle: concentric rings, each
 * with two segments a side fewer than the last. An even factor f gives three quad sectors of (f/2)²
 * cells, cut so that every inner vertex has six neighbours. A level keeps these triangles, but may
 * move their vertices. Only the outer ring depends on the neighbours; `shaders/tessellate.wgsl`
 * stitches it as `stitchSide` does here.
 */

/** Patch coordinates are whole numbers, and a side is this long. */
export const PATCH_UNIT = 32768;
/** The finest factor that a bundle may hold. */
export const MAX_FACTOR = 128;

/**
 * The outer ring is stitched to a side that is up to this many levels finer, and a side finer still
 * is reached by a skirt. The bound covers every way to stitch a ring, and each way that it must
 * cover costs more triangles than a skirt does.
 */
export const MOST_STITCHED_LEVELS = 1;

/** A level's vertices leave their places in the pattern by whole multiples of this, if they can. */
export function slideQuantum(factor: number): number {
  return Math.floor(PATCH_UNIT / (QUANTA_PER_SEGMENT * factor));
}

/** The vertices and triangles of one factor. */
export interface Pattern {
  /** The outline from corner 0, then each inner ring likewise. Factor 1 has a spare centre. */
  uvs: Uint16Array;
  /** All triangles when no side is stitched: the outer ring's, then the interior's. */
  indices: Uint32Array;
  /** The triangles inside the outer ring. */
  interior: Uint32Array;
}

const CORNERS = [[0, 0], [PATCH_UNIT, 0], [0, PATCH_UNIT]];
/** Finer slides cost bytes and lessen no error. */
const QUANTA_PER_SEGMENT = 16;
const patterns = new Map<number, Pattern>();

/** The triangles of a factor whose sides are not stitched. */
export function triangleCount(factor: number): number {
  return Math.floor(3 * factor * factor / 2);
}

/** The patch coordinates of the point `t` along a side. */
export function sideUv(side: number, t: number): [number, number] {
  return side === 0 ? [t, 0] : side === 1 ? [PATCH_UNIT - t, t] : [0, PATCH_UNIT - t];
}

/** How far along a side a point of it lies. */
export function sideT(side: number, u: number, v: number): number {
  return side === 0 ? u : side === 1 ? v : PATCH_UNIT - v;
}

/** Where step `i` of `factor` falls on a side. It never ties, so both ways round agree. */
export function stepT(i: number, factor: number): number {
  return Math.round(i * PATCH_UNIT / factor);
}

/** A row of vertices along one side, ends included, with how far along the side each lies. */
export interface Row {
  vertices: number[];
  ts: number[];
}

/** Which step of a level's own side makes a triangle with segment `j` of the row inside it. */
export function apexStep(j: number, factor: number): number {
  return j + (2 * j + 3 > factor ? 2 : 1);
}

/**
 * Joins a side to the row inside it. Each of that row's segments takes the side's vertex that is
 * nearest to its apex, so the level's own side gives the pattern wherever its vertices lie.
 */
export function stitchSide(
  outer: Row,
  inner: number[],
  apexT: (j: number) => number,
  triangles: number[],
): void {
  const { vertices, ts } = outer;
  for (let i = 0, j = 0; i + 1 < ts.length || j + 1 < inner.length;) {
    const isOuterNext = j + 1 === inner.length || ts[i] + ts[i + 1] < 2 * apexT(j);
    if (isOuterNext) triangles.push(vertices[i], vertices[++i], inner[j]);
    else triangles.push(vertices[i], inner[j + 1], inner[j++]);
  }
}

/** One side of a ring. Ring 0 is the outline; the innermost may be the centre alone. */
export function ringRow(factor: number, ring: number, side: number): number[] {
  const segments = Math.max(factor - 2 * ring, 0);
  const first = 3 * ring * (factor - ring + 1);
  const length = Math.max(3 * segments, 1);
  const row: number[] = [];
  for (let i = 0; i <= segments; i++) row.push(first + (side * segments + i) % length);
  return row;
}

/** The pattern of a factor. Do not change it: it is shared. */
export function patternOf(factor: number): Pattern {
  if (!patterns.has(factor)) patterns.set(factor, buildPattern(factor));
  return patterns.get(factor)!;
}

function buildPattern(factor: number): Pattern {
  const uvs: number[] = [];
  const triangles: number[] = [];
  for (let ring = 0, segments = factor; segments > 0; ring++, segments -= 2) {
    for (let side = 0; side < 3; side++) {
      for (let i = 0; i < segments; i++) uvs.push(...ringUv(factor, ring, side, i));
      const vertices = ringRow(factor, ring, side);
      if (segments === 1) triangles.push(vertices[0]);
      else {
        const [outer, inner] = [
          { vertices, ts: [...vertices.keys()] },
          ringRow(factor, ring + 1, side),
        ];
        stitchSide(outer, inner, (j) => apexStep(j, segments), triangles);
      }
    }
  }
  if (factor % 2 === 0 || factor === 1) uvs.push(stepT(1, 3), stepT(1, 3));
  const indices = new Uint32Array(triangles);
  const outerTriangles = factor === 1 ? 1 : 6 * (factor - 1);
  return { uvs: new Uint16Array(uvs), indices, interior: indices.subarray(3 * outerTriangles) };
}

function ringUv(factor: number, ring: number, side: number, i: number): number[] {
  if (ring === 0) return sideUv(side, stepT(i, factor));
  const from = CORNERS[side];
  const to = CORNERS[(side + 1) % 3];
  const inset = 2 * ring * PATCH_UNIT / 3;
  return from.map((start, axis) =>
    Math.round((inset + (factor - 2 * ring - i) * start + i * to[axis]) / factor)
  );
}
