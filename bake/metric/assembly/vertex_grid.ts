import { Buckets } from "../../kernel/assembly/arrays.ts";
import { complex, im, minus, plus, re, scaled, wedge } from "../../kernel/assembly/complex.ts";
import { loadVec3 } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "./samples.ts";
import type { Surface } from "./surface.ts";

/** Triangles are taken to be this much larger, so that touching counts whatever the rounding. */
const REACH: f64 = 1e-9;
/** In a square as high as a row, if the vertices were spread over the unit square. */
const VERTICES_PER_SQUARE: f64 = 4;
/** A row's cells are read in one run, so narrow cells cost nothing, while each row costs a loop. */
const COLUMNS_PER_ROW = 8;

/** A piece's vertices, sorted into a uniform grid over patch space. */
export class VertexGrid {
  private rows: i32;
  private columns: i32;
  private byCell!: Buckets;
  /** The vertices' patch coordinates in the order of the cells, and the places there of some. */
  private sorted!: StaticArray<v128>;
  private inside!: StaticArray<i32>;

  constructor(private piece: Surface) {
    const uvs = piece.uvs, cells = new StaticArray<i32>(uvs.length);
    this.rows = i32(ceil(sqrt(f64(uvs.length) / VERTICES_PER_SQUARE)));
    this.columns = COLUMNS_PER_ROW * this.rows;
    for (let v = 0; v < uvs.length; v++) {
      cells[v] = this.rowOf(im(uvs[v])) * this.columns + this.columnOf(re(uvs[v]));
    }
    this.byCell = new Buckets(cells, uvs.length, this.rows * this.columns);
    this.sorted = new StaticArray<v128>(uvs.length);
    this.inside = new StaticArray<i32>(uvs.length);
    for (let i = 0; i < uvs.length; i++) this.sorted[i] = uvs[this.byCell.items[i]];
  }

  /** A vertex that is likely to be near `uv`. */
  @inline
  vertexNear(uv: v128): i32 {
    const first = this.byCell.first, row = this.rowOf(im(uv)) * this.columns;
    const slot = min(first[row + this.columnOf(re(uv))], first[row + this.columns] - 1);
    return this.byCell.items[max(slot, 0)];
  }

  /** Samples the vertices inside a triangle of a level, whichever way it turns. */
  sampleInside(level: Surface, t: i32, samples: Samples): void {
    const a = level.uv(t, 0), b = level.uv(t, 1), c = level.uv(t, 2);
    const toB = minus(b, a), toC = minus(c, a), area = wedge(toB, toC);
    if (area == 0) return;
    const perU = scaled(complex(im(toC), -im(toB)), 1 / area);
    const perV = scaled(complex(-re(toC), re(toB)), 1 / area);
    const low = f64x2.pmin(a, f64x2.pmin(b, c)), high = f64x2.pmax(a, f64x2.pmax(b, c));
    const firstRow = this.rowOf(im(low) - REACH), lastRow = this.rowOf(im(high) + REACH);
    const first = this.byCell.first, sorted = this.sorted, inside = this.inside;

    let found = 0;
    for (let row = firstRow; row <= lastRow; row++) {
      // Stitching makes long thin triangles, whose boxes are mostly empty.
      const span = lastRow - firstRow > 2 ? this.spanIn(row, a, b, c) : f64x2(re(low), -re(high));
      const begin = first[row * this.columns + this.columnOf(re(span) - REACH)];
      const end = first[row * this.columns + this.columnOf(REACH - im(span)) + 1];
      for (let slot = begin; slot < end; slot++) {
        const weights = mapped(minus(sorted[slot], a), perU, perV);
        // Always written and seldom kept, since a branch here could not be predicted.
        inside[found] = slot;
        found += i32(i64x2.all_true(f64x2.ge(weights, f64x2.splat(-REACH)))) &
          i32(re(weights) + im(weights) <= 1 + REACH);
      }
    }

    const count = samples.reserve(found), vertices = this.byCell.items;
    const weights = samples.weights.values, source = samples.source.values;
    for (let i = 0, positions = this.piece.positions; i < found; i++) {
      const slot = inside[i];
      weights[count + i] = mapped(minus(sorted[slot], a), perU, perV);
      source[count + i] = loadVec3(positions, vertices[slot]);
    }
    samples.keep(count + found);
  }

  /** The least u and the negated greatest u of a triangle's part in a row. */
  private spanIn(row: i32, a: v128, b: v128, c: v128): v128 {
    const bottom = f64(row) / this.rows - 2 * REACH, top = f64(row + 1) / this.rows + 2 * REACH;
    const span = f64x2.pmin(spanOf(a, b, bottom, top), spanOf(b, c, bottom, top));
    return f64x2.pmin(span, spanOf(c, a, bottom, top));
  }

  @inline
  private rowOf(v: f64): i32 {
    return max(0, min(i32(v * this.rows), this.rows - 1));
  }

  @inline
  private columnOf(u: f64): i32 {
    return max(0, min(i32(u * this.columns), this.columns - 1));
  }
}

function mapped(offset: v128, perU: v128, perV: v128): v128 {
  return plus(scaled(perU, re(offset)), scaled(perV, im(offset)));
}

/** The least u and the negated greatest u of a segment's part between two values of v. */
function spanOf(a: v128, b: v128, bottom: f64, top: f64): v128 {
  if (max(im(a), im(b)) < bottom || min(im(a), im(b)) > top) return f64x2.splat(2);
  let ts = f64x2(0, 1);
  if (im(a) != im(b)) {
    ts = f64x2.div(f64x2(bottom - im(a), top - im(a)), f64x2.splat(im(b) - im(a)));
    ts = f64x2.pmin(f64x2.pmax(ts, f64x2.splat(0)), f64x2.splat(1));
  }
  const us = f64x2.add(f64x2.splat(re(a)), f64x2.mul(ts, f64x2.splat(re(b) - re(a))));
  return f64x2.pmin(f64x2(re(us), -re(us)), f64x2(im(us), -im(us)));
}
