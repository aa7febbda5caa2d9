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

const CENTER_OF_FACTOR_1 = 3;

/** A run of vertices: a level's, or a side's. */
interface Part {
  first: number;
  uvs: ArrayLike<number>;
  positions: ArrayLike<number>;
}

/** Overlapping triangles. Those of the first level come first, and so do its vertices. */
export class Stitchings {
  readonly #parts = new Map<Level | number[], Part>();
  readonly #added: number[] = [];
  #vertexCount = 0;

  constructor(private readonly level: Level) {
    this.#place(level);
  }

  get triangleCount(): number {
    return (this.level.indices.length + this.#added.length) / 3;
  }

  /** Patch coordinates from 0 to 1. This and the next two are made afresh, for a kernel. */
  get unitUvs(): Float64Array {
    const unitUvs = new Float64Array(2 * this.#vertexCount);
    for (const { first, uvs } of this.#parts.values()) unitUvs.set(uvs, 2 * first);
    for (let i = 0; i < unitUvs.length; i++) unitUvs[i] /= PATCH_UNIT;
    return unitUvs;
  }

  get positions(): Float32Array {
    const all = new Float32Array(3 * this.#vertexCount);
    for (const { first, positions } of this.#parts.values()) all.set(positions, 3 * first);
    return all;
  }

  get indices(): Uint32Array {
    const indices = new Uint32Array(3 * this.triangleCount);
    indices.set(this.level.indices);
    indices.set(this.#added, this.level.indices.length);
    return indices;
  }

  /** Adds the outer ring's triangles along one side of `level`, with `outer` in its place. */
  stitch(side: number, outer: Side, level: Level = this.level): void {
    const first = this.#place(level);
    const row = this.#outerRow(side, outer, level);
    const apexT = (j: number): number => sideTAt(level, side, apexStep(j, level.factor));
    if (level.factor > 1) {
      const inner = ringRow(level.factor, 1, side).map((vertex) => first + vertex);
      stitchSide(row, inner, apexT, this.#added);
      return;
    }
    // Factor 1 is a fan: from the far corner if only one side is divided, else from its centre.
    stitchSide(row, [first + CENTER_OF_FACTOR_1], apexT, this.#added);
    if (outer.ts.length > 0) stitchSide(row, [first + (side + 2) % 3], apexT, this.#added);
  }

  /** Completes factor 1's fan round its centre, for the sides that are not divided. */
  fanUndivided(): void {
    if (this.level.factor !== 1) return;
    for (let side = 0; side < 3; side++) this.#added.push(side, (side + 1) % 3, CENTER_OF_FACTOR_1);
  }

  /** Adds the triangles between one of the level's own sides and `outer`. */
  skirt(side: number, outer: Side): void {
    const { level } = this;
    // Factor 1 has no vertex between its corners, so its skirt is a fan from the first.
    const inner = ringRow(level.factor, 0, side).slice(level.factor > 1 ? 1 : 0, -1);
    // Any other apex would make edges that span a whole segment, and stray farther than it does.
    const middle = (j: number): number =>
      (sideTAt(level, side, j + 1) + sideTAt(level, side, j + 2)) / 2;
    stitchSide(this.#outerRow(side, outer, level), inner, middle, this.#added);
  }

  #outerRow(side: number, { ts, positions }: Side, level: Level): Row {
    const corner = (k: number): number => this.#place(level) + sideVertex(level, k % 3, 0);
    const row: Row = { vertices: [corner(side)], ts: [0] };
    const uvs: number[] = [];
    for (const t of ts) {
      const [u, v] = sideUv(side, t);
      row.vertices.push(this.#vertexCount + uvs.push(u, v) / 2 - 1);
      row.ts.push(t);
    }
    this.#add(uvs, uvs, positions);
    row.vertices.push(corner(side + 1));
    row.ts.push(PATCH_UNIT);
    return row;
  }

  #place(level: Level): number {
    if (!this.#parts.has(level)) this.#add(level, level.uvs, level.positions);
    return this.#parts.get(level)!.first;
  }

  #add(key: Level | number[], uvs: Part["uvs"], positions: Part["positions"]): void {
    this.#parts.set(key, { first: this.#vertexCount, uvs, positions });
    this.#vertexCount += uvs.length / 2;
  }
}
