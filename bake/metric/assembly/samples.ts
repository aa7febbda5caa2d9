import { List } from "../../kernel/assembly/arrays.ts";
import { roomIn } from "../../kernel/assembly/room.ts";
import { addScaled, dot, sub, xOf, yOf } from "../../kernel/assembly/vec3.ts";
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
    this.triangle.length = this.weights.length = this.source.length = 0;
  }

  /**
   * Makes room for so many more, and returns where they start. A hot loop writes them straight to
   * the arrays of `weights` and `source`, and then calls `keep`.
   */
  @inline
  reserve(more: i32): i32 {
    const count = this.source.length;
    if (count + more > this.source.values.length) this.grow(count + more);
    return count;
  }

  @inline
  keep(count: i32): void {
    this.source.length = count;
  }

  /** Gives a triangle all that was kept since the last. Only then do they count. */
  @inline
  assignTo(triangle: i32): void {
    const triangles = this.triangle.values, count = this.source.length;
    for (let i = this.triangle.length; i < count; i++) triangles[i] = triangle;
    this.triangle.length = this.weights.length = count;
  }

  /** Adds each sample's difference vector to `vectors`. Returns the longest's length. */
  addDifferences(level: Surface, vectors: List<v128>): f32 {
    const triangles = this.triangle.values, weights = this.weights.values;
    const source = this.source.values, count = this.count, first = vectors.length;
    const differences = roomIn<v128>(vectors, first + count);
    let longest = f32x4.splat(0);
    for (let i = 0; i < count;) {
      const t = triangles[i], a = level.position(t, 0);
      const toB = sub(level.position(t, 1), a), toC = sub(level.position(t, 2), a);
      for (; i < count && triangles[i] == t; i++) {
        const w = f32x4.demote_f64x2_zero(weights[i]);
        const v = addScaled(addScaled(sub(a, source[i]), toB, xOf(w)), toC, yOf(w));
        differences[first + i] = v;
        longest = f32x4.pmax(longest, f32x4.splat(dot(v, v)));
      }
    }
    vectors.length += count;
    return sqrt(xOf(longest));
  }

  private grow(capacity: i32): void {
    roomIn<i32>(this.triangle, capacity);
    roomIn<v128>(this.weights, capacity);
    roomIn<v128>(this.source, capacity);
  }
}
