import { NONE } from "../../kernel/assembly/arrays.ts";
import { inner, minus, wedge } from "../../kernel/assembly/complex.ts";
import { Fan } from "../../collapse/assembly/fan.ts";
import type { Rails } from "./rails.ts";

/** A fan, unfolded into the plane. */
export class Ring extends Fan {
  /** For each face, the rotation from its chart to the plane. */
  turn: StaticArray<v128> = new StaticArray<v128>(0);
  /** For each neighbour. */
  point: StaticArray<v128> = new StaticArray<v128>(0);
  /** The two neighbours that the centre must stay in line with, or NONE. */
  before: i32 = NONE;
  after: i32 = NONE;

  /** Keeps the centre to its border or its rail. */
  constrain(rails: Rails): void {
    this.before = this.isOpen ? 0 : NONE;
    this.after = this.faceCount;
    if (!rails.holds(this.center)) return;
    for (let i = 0; i < this.faceCount; i++) {
      if (this.vertex[i] == rails.neighbor(this.center, 0)) this.before = i;
      if (this.vertex[i] == rails.neighbor(this.center, 1)) this.after = i;
    }
  }

  /** Makes room for the faces that were gathered. */
  reserve(): void {
    if (this.point.length >= this.vertex.length) return;
    this.turn = new StaticArray<v128>(this.vertex.length);
    this.point = new StaticArray<v128>(this.vertex.length);
  }

  /** Twice the area of face `i` with the centre at `center`. */
  @inline
  doubleArea(i: i32, center: v128): f64 {
    return wedge(minus(this.point[i], center), minus(this.point[i + 1], center));
  }

  /** The angle that the faces fill. One with no size adds nothing. */
  angle(): f64 {
    return this.angleOf(0, this.faceCount);
  }

  /** The same, from one neighbour to a later one. */
  angleOf(first: i32, last: i32): f64 {
    let sum: f64 = 0;
    for (let i = first; i < last; i++) {
      const a = this.point[i], b = this.point[i + 1];
      if (inner(a, a) > 0 && inner(b, b) > 0) sum += Math.atan2(abs(wedge(a, b)), inner(a, b));
    }
    return sum;
  }
}
