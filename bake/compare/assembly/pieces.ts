// A stack of convex polygons, of which the top one can be cut in two.

import { List } from "../../kernel/assembly/arrays.ts";
import { add, dot, lerp, scale, sub } from "../../kernel/assembly/vec3.ts";

export class Pieces {
  private corners: List<v128> = new List<v128>();
  /** Where each piece's corners start. */
  private starts: List<i32> = new List<i32>();
  private whole: List<v128> = new List<v128>();

  get isEmpty(): bool {
    return this.starts.length == 0;
  }

  /** How many corners the top piece has. */
  get size(): i32 {
    return this.corners.length - this.starts.at(this.starts.length - 1);
  }

  /** A corner of the top piece. Past the end, its last. */
  corner(k: i32): v128 {
    const first = this.starts.at(this.starts.length - 1);
    return this.corners.at(min(first + k, this.corners.length - 1));
  }

  centre(): v128 {
    let sum = f32x4.splat(0);
    for (let k = 1; k < this.size; k++) sum = add(sum, sub(this.corner(k), this.corner(0)));
    return add(this.corner(0), scale(sum, 1 / f32(this.size)));
  }

  /** Drops all, and holds one triangle. */
  start(a: v128, b: v128, c: v128): void {
    this.corners.length = this.starts.length = 0;
    this.starts.push(0);
    this.corners.push(a);
    this.corners.push(b);
    this.corners.push(c);
  }

  pop(): void {
    this.corners.length = this.starts.at(--this.starts.length);
  }

  /** The top piece's corner that is farthest from `point`. */
  farthestFrom(point: v128): v128 {
    let farthest = point, most: f32 = 0;
    for (let k = 0; k < this.size; k++) {
      const away = sub(this.corner(k), point);
      if (dot(away, away) <= most) continue;
      most = dot(away, away);
      farthest = this.corner(k);
    }
    return farthest;
  }

  /** How far the top piece reaches from `point` in `direction`. */
  reach(point: v128, direction: v128): f32 {
    let most: f32 = -Infinity;
    for (let k = 0; k < this.size; k++) {
      most = max(most, dot(sub(this.corner(k), point), direction));
    }
    return most;
  }

  /** Cuts the top piece by a plane that crosses it. The half that `normal` points to is on top. */
  cut(point: v128, normal: v128): void {
    this.whole.length = 0;
    for (let k = 0; k < this.size; k++) this.whole.push(this.corner(k));
    this.pop();
    this.pushHalf(point, f32x4.neg(normal));
    this.pushHalf(point, normal);
  }

  private pushHalf(point: v128, normal: v128): void {
    const whole = this.whole;
    this.starts.push(this.corners.length);
    let from = whole.at(whole.length - 1), before = dot(sub(from, point), normal);
    for (let k = 0; k < whole.length; k++) {
      const to = whole.at(k), after = dot(sub(to, point), normal);
      if (before * after < 0) this.corners.push(lerp(from, to, before / (before - after)));
      if (after >= 0) this.corners.push(to);
      from = to;
      before = after;
    }
  }
}
