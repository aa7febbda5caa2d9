import { inner, minus, wedge } from "../../kernel/assembly/complex.ts";
import { Fan } from "./fan.ts";

/** A fan, unfolded into the plane. */
export class Ring extends Fan {
  /** For each face, the rotation from its chart to the plane. */
  turn: StaticArray<v128> = new StaticArray<v128>(0);
  /** For each neighbour. */
  point: StaticArray<v128> = new StaticArray<v128>(0);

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
    let sum: f64 = 0;
    for (let i = 0; i < this.faceCount; i++) {
      const a = this.point[i], b = this.point[i + 1];
      if (inner(a, a) > 0 && inner(b, b) > 0) sum += Math.atan2(abs(wedge(a, b)), inner(a, b));
    }
    return sum;
  }
}
