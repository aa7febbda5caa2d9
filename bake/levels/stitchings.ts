/** The triangles of a level together with the other ways that its outer ring may be drawn. */
import { type Level, sideTAt, sideVertex } from "../../bundle/level.ts";
import {
  apexStep,
  PATCH_UNIT,
  ringRow,
  type Row,
  sideUv,
  stitchSide,
} from "../../bundle/pattern.ts";

/** The vertices between a side's corners, at some level. */
export interface Side {
  ts: number[];
  positions: number[];
}

/** One side of a level, or with `reversed`, that side as the neighbour across it sees it. */
export function sideOf(level: Level, side: number, reversed = false): Side {
  const segments = level.sideSegments[side];
  const result: Side = { ts: [], positions: [] };
  for (let i = 1; i < segments; i++) {
    const step = reversed ? segments - i : i;
    const at = 3 * sideVertex(level, side, step);
    const t = sideTAt(level, side, step);
    result.ts.push(reversed ? PATCH_UNIT - t : t);
    result.positions.push(level.positions[at], level.positions[at + 1], level.positions[at + 2]);
  }
  return result;
}

function apexesOf(level: Level, side: number): (j: number) => number {
  return (j) => sideTAt(level, side, apexStep(j, level.factor));
}

const CENTER_OF_FACTOR_1 = 3;

/** Overlapping triangles. Those of the first level come first, and so do its vertices. */
export class Stitchings {
  readonly uvs: number[] = [];
  readonly positions: number[] = [];
  readonly indices: number[] = [];
  readonly #firstVertex = new Map<Level, number>();

  constructor(private readonly level: Level) {
    this.#place(level);
    for (let i = 0; i < level.indices.length; i++) this.indices.push(level.indices[i]);
  }

  /** Patch coordinates from 0 to 1, for a kernel. */
  get unitUvs(): Float64Array {
    const uvs = new Float64Array(this.uvs.length);
    for (let i = 0; i < uvs.length; i++) uvs[i] = this.uvs[i] / PATCH_UNIT;
    return uvs;
  }

  /**
   * Adds the outer ring's triangles along one side of `level`, with `outer` in that side's place.
   */
  stitch(side: number, outer: Side, level: Level = this.level): void {
    const first = this.#place(level);
    const row = this.#outerRow(side, outer, level);
    const apexT = apexesOf(level, side);
    if (level.factor > 1) {
      const inner = ringRow(level.factor, 1, side).map((vertex) => first + vertex);
      stitchSide(row, inner, apexT, this.indices);
      return;
    }
    // Factor 1 is a fan: from the far corner if only one side is divided, else from its centre.
    stitchSide(row, [first + CENTER_OF_FACTOR_1], apexT, this.indices);
    if (outer.ts.length > 0) stitchSide(row, [first + (side + 2) % 3], apexT, this.indices);
  }

  /** Completes factor 1's fan round its centre, for the sides that are not divided. */
  fanUndivided(): void {
    if (this.level.factor !== 1) return;
    for (let side = 0; side < 3; side++) this.stitch(side, { ts: [], positions: [] });
  }

  /** Adds the triangles between one of the level's own sides and `outer`. */
  skirt(side: number, outer: Side): void {
    const { level } = this;
    // Factor 1 has no vertex between its corners, so its skirt is a fan from the first.
    const inner = ringRow(level.factor, 0, side).slice(level.factor > 1 ? 1 : 0, -1);
    const middle = (j: number): number =>
      (sideTAt(level, side, j + 1) + sideTAt(level, side, j + 2)) / 2;
    stitchSide(this.#outerRow(side, outer, level), inner, middle, this.indices);
  }

  #outerRow(side: number, outer: Side, level: Level): Row {
    const corner = (k: number): number => this.#place(level) + sideVertex(level, k % 3, 0);
    const row: Row = { vertices: [corner(side)], ts: [0, ...outer.ts, PATCH_UNIT] };
    for (const t of outer.ts) row.vertices.push(this.uvs.push(...sideUv(side, t)) / 2 - 1);
    for (const value of outer.positions) this.positions.push(value);
    row.vertices.push(corner(side + 1));
    return row;
  }

  #place(level: Level): number {
    if (!this.#firstVertex.has(level)) {
      this.#firstVertex.set(level, this.uvs.length / 2);
      for (let i = 0; i < level.uvs.length; i++) this.uvs.push(level.uvs[i]);
      for (let i = 0; i < level.positions.length; i++) this.positions.push(level.positions[i]);
    }
    return this.#firstVertex.get(level)!;
  }
}
