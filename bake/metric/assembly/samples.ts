import { List } from "../../kernel/assembly/arrays.ts";
import { sub } from "../../kernel/assembly/vec3.ts";
import type { Surface } from "./surface.ts";

/** The corners of an overlay. */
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
    this.triangle.length = 0;
    this.weights.length = 0;
    this.source.length = 0;
  }

  @inline
  add(triangle: i32, weights: v128, source: v128): void {
    this.triangle.push(triangle);
    this.weights.push(weights);
    this.source.push(source);
  }

  @inline
  differenceVector(i: i32, level: Surface): v128 {
    return sub(level.pointAt(this.triangle.at(i), this.weights.at(i)), this.source.at(i));
  }
}
