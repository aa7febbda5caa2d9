import { Buckets, List } from "../../kernel/assembly/arrays.ts";
import { im, re } from "../../kernel/assembly/complex.ts";
import type { Surface } from "./surface.ts";

/** Shapes are taken to be this much larger, so that touching counts whatever the rounding. */
const REACH: f64 = 1e-9;

/** A uniform grid over patch space that finds a surface's triangles near a triangle or a point. */
export class TriangleGrid {
  /** What the last search found, each once. */
  found: List<i32> = new List<i32>();
  private size: i32;
  private cells: List<i32> = new List<i32>();
  private byCell!: Buckets;
  private seenAt: StaticArray<i32>;
  private searches: i32 = 0;

  constructor(surface: Surface) {
    const count = surface.triangleCount, triangles = new List<i32>(4 * count);
    this.size = i32(ceil(sqrt(f64(count))));
    this.seenAt = new StaticArray<i32>(count);
    for (let t = 0; t < count; t++) {
      this.addCells(surface.uv(t, 0), surface.uv(t, 1), surface.uv(t, 2));
      while (triangles.length < this.cells.length) triangles.push(t);
    }
    const byCell = new Buckets(this.cells.values, this.cells.length, this.size * this.size);
    for (let i = 0; i < byCell.items.length; i++) byCell.items[i] = triangles.at(byCell.items[i]);
    this.byCell = byCell;
  }

  search(a: v128, b: v128, c: v128): void {
    const first = this.byCell.first, items = this.byCell.items, search = ++this.searches;
    this.cells.length = 0;
    this.found.length = 0;
    this.addCells(a, b, c);
    for (let i = 0; i < this.cells.length; i++) {
      for (let cell = this.cells.at(i), slot = first[cell]; slot < first[cell + 1]; slot++) {
        if (this.seenAt[items[slot]] == search) continue;
        this.seenAt[items[slot]] = search;
        this.found.push(items[slot]);
      }
    }
  }

  /** Row by row, since stitching makes long thin triangles whose boxes are mostly empty. */
  private addCells(a: v128, b: v128, c: v128): void {
    const low = f64x2.pmin(a, f64x2.pmin(b, c)), high = f64x2.pmax(a, f64x2.pmax(b, c));
    const firstRow = this.cellOf(im(low) - REACH), lastRow = this.cellOf(im(high) + REACH);
    for (let row = firstRow; row <= lastRow; row++) {
      let span = f64x2(re(low), -re(high));
      if (lastRow - firstRow > 1) {
        const bottom = f64(row) / this.size - 2 * REACH, top = f64(row + 1) / this.size + 2 * REACH;
        span = f64x2.pmin(spanOf(a, b, bottom, top), spanOf(b, c, bottom, top));
        span = f64x2.pmin(span, spanOf(c, a, bottom, top));
      }
      const last = this.cellOf(REACH - im(span));
      for (let column = this.cellOf(re(span) - REACH); column <= last; column++) {
        this.cells.push(row * this.size + column);
      }
    }
  }

  private cellOf(coordinate: f64): i32 {
    return max(0, min(i32(coordinate * this.size), this.size - 1));
  }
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
