import { resized } from "../../kernel/assembly/arrays.ts";
import { inner, minus, wedge } from "../../kernel/assembly/complex.ts";

/** The faces round one vertex, unfolded. Face i lies between neighbours i and i + 1. */
export class Ring {
  center: i32 = 0;
  faceCount: i32 = 0;
  /** On a border. Otherwise the last neighbour repeats the first. */
  isOpen: bool = false;
  /** For each face: its halfedge from the centre, and the rotation from its chart to the plane. */
  halfedge: StaticArray<i32> = new StaticArray<i32>(16);
  turn: StaticArray<v128> = new StaticArray<v128>(16);
  /** For each neighbour. */
  vertex: StaticArray<i32> = new StaticArray<i32>(16);
  point: StaticArray<v128> = new StaticArray<v128>(16);

  begin(center: i32): void {
    this.center = center;
    this.faceCount = 0;
  }

  @inline
  add(halfedge: i32, turn: v128, vertex: i32, point: v128): void {
    const i = this.faceCount++;
    if (i + 2 > this.point.length) this.grow();
    this.halfedge[i] = halfedge;
    this.turn[i] = turn;
    this.vertex[i] = vertex;
    this.point[i] = point;
  }

  close(): void {
    this.endOpen(this.vertex[0], this.point[0]);
    this.isOpen = false;
  }

  endOpen(vertex: i32, point: v128): void {
    this.vertex[this.faceCount] = vertex;
    this.point[this.faceCount] = point;
    this.isOpen = true;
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

  private grow(): void {
    const capacity = 2 * this.point.length;
    this.halfedge = resized<i32>(this.halfedge, capacity);
    this.turn = resized<v128>(this.turn, capacity);
    this.vertex = resized<i32>(this.vertex, capacity);
    this.point = resized<v128>(this.point, capacity);
  }
}
