import { List, resized } from "../../kernel/assembly/arrays.ts";
import { sub } from "../../kernel/assembly/vec3.ts";
import type { Surface } from "./surface.ts";

/** The corners of an overlay, triangle by triangle. */
export class Samples {
  /**
   * For each: a triangle of the level, the weights of its corners 1 and 2, and the source point.
   */
  triangle: List<i32> = new List<i32>();
  weights: List<v128> = new List<v128>();
  source: List<v128> = new List<v128>();

  get count(): i32 {
    return this.triangle.length;
  }

  clear(): void {
    this.keep(0);
  }

  @inline
  add(triangle: i32, weights: v128, source: v128): void {
    const count = this.reserve(1);
    this.set(count, triangle, weights, source);
    this.keep(count + 1);
  }

  /** Makes room to `set` so many more, and returns the count. They count after `keep`. */
  @inline
  reserve(more: i32): i32 {
    if (this.count + more > this.triangle.values.length) this.grow(2 * (this.count + more));
    return this.count;
  }

  @inline
  set(i: i32, triangle: i32, weights: v128, source: v128): void {
    this.triangle.values[i] = triangle;
    this.weights.values[i] = weights;
    this.source.values[i] = source;
  }

  @inline
  keep(count: i32): void {
    this.triangle.length = count;
    this.weights.length = count;
    this.source.length = count;
  }

  @inline
  differenceVector(i: i32, level: Surface): v128 {
    return sub(level.pointAt(this.triangle.at(i), this.weights.at(i)), this.source.at(i));
  }

  private grow(capacity: i32): void {
    this.triangle.values = resized<i32>(this.triangle.values, capacity);
    this.weights.values = resized<v128>(this.weights.values, capacity);
    this.source.values = resized<v128>(this.source.values, capacity);
  }
}
