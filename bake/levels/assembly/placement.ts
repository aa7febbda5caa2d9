// Where to put one vertex, in patch space and in space at once. Each triangle round it asks the
// vertex to stay on its own map: with a shift s and a move m, it costs weight * |error + m - J s|².
// The best move for any shift is a weighted mean, which leaves a system of two unknowns.

import { complex, im, plus, re, scaled } from "../../kernel/assembly/complex.ts";
import { add, addScaled, dot, scale, sub } from "../../kernel/assembly/vec3.ts";

class Demand {
  first: v128 = f32x4.splat(0);
  second: v128 = f32x4.splat(0);
  pull: v128 = f32x4.splat(0);
  weight: f32 = 0;
  next: Demand | null = null;
}

export class Placement {
  private demands: Demand = new Demand();
  /** The first demand that is not in use. */
  private free: Demand = this.demands;
  private weight: f32 = 0;
  /** Weighted sums. */
  private first: v128 = f32x4.splat(0);
  private second: v128 = f32x4.splat(0);
  private pull: v128 = f32x4.splat(0);
  /** The cost of the shift itself: a², ab and b². */
  private aa: f64 = 0;
  private ab: f64 = 0;
  private bb: f64 = 0;
  /** Where that cost draws it, times its weight. */
  private draw: v128 = f64x2.splat(0);

  clear(): void {
    this.free = this.demands;
    this.weight = 0;
    this.first = this.second = this.pull = f32x4.splat(0);
    this.aa = this.ab = this.bb = 0;
    this.draw = f64x2.splat(0);
  }

  /** `first` and `second` are the columns of J, and `pull` is the error times the weight. */
  @inline
  add(weight: f32, first: v128, second: v128, pull: v128): void {
    const demand = this.free;
    demand.weight = weight;
    demand.first = first;
    demand.second = second;
    demand.pull = pull;
    if (!demand.next) demand.next = new Demand();
    this.free = changetype<Demand>(demand.next);
    this.weight += weight;
    this.first = addScaled(this.first, first, weight);
    this.second = addScaled(this.second, second, weight);
    this.pull = add(this.pull, pull);
  }

  /** Adds weight * (direction · shift)². */
  @inline
  resist(weight: f64, direction: v128): void {
    const a = re(direction), b = im(direction);
    this.aa += weight * a * a;
    this.ab += weight * a * b;
    this.bb += weight * b * b;
  }

  /** Adds weight * |shift - target|². */
  @inline
  attract(weight: f64, target: v128): void {
    this.aa += weight;
    this.bb += weight;
    this.draw = plus(this.draw, scaled(target, weight));
  }

  bestShift(): v128 {
    // About the mean map, or single precision would lose the little that the maps differ by.
    const first = scale(this.first, 1 / this.weight), second = scale(this.second, 1 / this.weight);
    let aa = this.aa, ab = this.ab, bb = this.bb, a = re(this.draw), b = im(this.draw);
    for (let d = this.demands; d != this.free; d = changetype<Demand>(d.next)) {
      const x = sub(d.first, first), y = sub(d.second, second);
      aa += d.weight * dot(x, x);
      ab += d.weight * dot(x, y);
      bb += d.weight * dot(y, y);
      a += dot(x, d.pull);
      b += dot(y, d.pull);
    }
    // On a side nothing depends on b.
    if (bb == 0) bb = 1;
    const determinant = aa * bb - ab * ab;
    if (!(determinant > 0)) return complex(0, 0);
    return complex((a * bb - b * ab) / determinant, (b * aa - a * ab) / determinant);
  }

  @inline
  bestMove(shift: v128): v128 {
    if (!(this.weight > 0)) return f32x4.splat(0);
    const carried = addScaled(scale(this.first, f32(re(shift))), this.second, f32(im(shift)));
    return scale(sub(carried, this.pull), 1 / this.weight);
  }
}
