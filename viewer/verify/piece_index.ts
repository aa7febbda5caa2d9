/**
 * A patch's piece of the source, clipped against drawn triangles. It shares no code with the baker.
 */

/** Source triangles with their patch coordinates, from 0 to 1. */
export interface SourcePiece {
  uvs: ArrayLike<number>;
  positions: ArrayLike<number>;
  indices: Uint32Array;
}

/**
 * Told the weights of a drawn triangle's second and third corners, and the source's point there.
 */
export type Visit = (b: number, c: number, x: number, y: number, z: number) => void;

/** A corner of a clipped polygon: three weights in the drawn triangle, then xyz on the source. */
const STRIDE = 6;
const TRIANGLES_PER_CELL = 4;

function areaOf(uvs: number[]): number {
  return (uvs[2] - uvs[0]) * (uvs[5] - uvs[1]) - (uvs[3] - uvs[1]) * (uvs[4] - uvs[0]);
}

/** A skirt's triangles are flat in patch space, so one corner is moved inwards by a hair. */
function withArea(uvs: number[]): number[] | undefined {
  if (areaOf(uvs) !== 0) return uvs;
  return [0, 1, 2]
    .map((corner) => uvs.map((x, i) => i >> 1 === corner ? x + 1e-7 * (1 / 3 - x) : x))
    .find((moved) => Math.abs(areaOf(moved)) > 1e-14);
}

/** Finds where a triangle of patch space overlaps the piece's triangles. */
export class PieceIndex {
  readonly #piece: SourcePiece;
  readonly #size: number;
  readonly #cells: number[][];
  readonly #triangleSeen: Uint32Array;
  readonly #vertexSeen: Uint32Array;
  #search = 0;
  #polygon = new Float64Array(8 * STRIDE);
  #clipped = new Float64Array(8 * STRIDE);

  constructor(piece: SourcePiece) {
    const { uvs, indices } = piece;
    this.#piece = piece;
    this.#size = Math.ceil(Math.sqrt(2 * indices.length / 3 / TRIANGLES_PER_CELL));
    this.#cells = Array.from({ length: this.#size ** 2 }, () => []);
    this.#triangleSeen = new Uint32Array(indices.length);
    this.#vertexSeen = new Uint32Array(uvs.length / 2);
    for (let t = 0; t < indices.length; t += 3) {
      this.#eachCell(uvs, indices[t], indices[t + 1], indices[t + 2], (cell) => cell.push(t));
    }
  }

  /** Visits the corners of every overlap of the triangle (a, b, c) with a source triangle. */
  overlay(drawnUvs: ArrayLike<number>, a: number, b: number, c: number, visit: Visit): void {
    const uvs = withArea(
      [a, b, c].flatMap((vertex) => [drawnUvs[2 * vertex], drawnUvs[2 * vertex + 1]]),
    );
    if (!uvs) return;
    const [u, v] = uvs;
    const bu = uvs[2] - u, bv = uvs[3] - v, cu = uvs[4] - u, cv = uvs[5] - v;
    const area = areaOf(uvs);
    const source = this.#piece;
    const search = ++this.#search;
    this.#eachCell(uvs, 0, 1, 2, (cell) => {
      for (const t of cell) {
        if (this.#triangleSeen[t] === search) continue;
        this.#triangleSeen[t] = search;
        const polygon = this.#polygon;
        let beyondAll = 7, beyondAny = 0;
        for (let k = 0, at = 0; k < 3; k++, at += STRIDE) {
          const vertex = source.indices[t + k];
          const du = source.uvs[2 * vertex] - u, dv = source.uvs[2 * vertex + 1] - v;
          const second = (du * cv - dv * cu) / area, third = (bu * dv - bv * du) / area;
          polygon[at] = 1 - second - third;
          polygon[at + 1] = second;
          polygon[at + 2] = third;
          for (let i = 0; i < 3; i++) polygon[at + 3 + i] = source.positions[3 * vertex + i];
          const beyond = +(polygon[at] < 0) | +(second < 0) << 1 | +(third < 0) << 2;
          beyondAll &= beyond;
          beyondAny |= beyond;
        }
        if (beyondAll !== 0) continue;
        let count = 3;
        for (let side = 0; side < 3; side++) {
          if (beyondAny >> side & 1) count = this.#clip(count, side);
        }
        const p = this.#polygon;
        for (let k = 0, at = 0; k < count; k++, at += STRIDE) {
          if (beyondAny === 0) {
            if (this.#vertexSeen[source.indices[t + k]] === search) continue;
            this.#vertexSeen[source.indices[t + k]] = search;
          }
          visit(p[at + 1], p[at + 2], p[at + 3], p[at + 4], p[at + 5]);
        }
      }
    });
  }

  /** Keeps the part of the polygon where one weight is not negative (Sutherland and Hodgman). */
  #clip(count: number, weight: number): number {
    const from = this.#polygon, to = this.#clipped;
    let end = 0;
    for (let k = 0; k < count; k++) {
      const here = k * STRIDE, next = (k + 1) % count * STRIDE;
      const start = from[here + weight], stop = from[next + weight];
      if (start >= 0) { for (let i = 0; i < STRIDE; i++) to[end++] = from[here + i]; }
      if (start < 0 === stop < 0) continue;
      const t = start / (start - stop);
      for (let i = 0; i < STRIDE; i++) {
        to[end++] = from[here + i] + t * (from[next + i] - from[here + i]);
      }
    }
    this.#polygon = to;
    this.#clipped = from;
    return end / STRIDE;
  }

  #eachCell(
    uvs: ArrayLike<number>,
    a: number,
    b: number,
    c: number,
    each: (cell: number[]) => void,
  ): void {
    const size = this.#size;
    const cellOf = (value: number): number =>
      Math.max(0, Math.min(Math.floor(value * size), size - 1));
    const left = cellOf(Math.min(uvs[2 * a], uvs[2 * b], uvs[2 * c]));
    const right = cellOf(Math.max(uvs[2 * a], uvs[2 * b], uvs[2 * c]));
    const bottom = cellOf(Math.min(uvs[2 * a + 1], uvs[2 * b + 1], uvs[2 * c + 1]));
    const top = cellOf(Math.max(uvs[2 * a + 1], uvs[2 * b + 1], uvs[2 * c + 1]));
    for (let row = bottom; row <= top; row++) {
      for (let column = left; column <= right; column++) each(this.#cells[row * size + column]);
    }
  }
}
