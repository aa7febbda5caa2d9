import { im, minus, re, scaled, wedge } from "../../kernel/assembly/complex.ts";

/** A point whose side test fails by no more than this is on the side. */
const TOUCHING: f64 = 1e-15;

/** The lines of a triangle's three sides. */
export class SideTests {
  /** Sides 0 and 1 share the lanes of the first three; side 2 has the rest. */
  private du: v128 = f64x2.splat(0);
  private dv: v128 = f64x2.splat(0);
  private offset: v128 = f64x2.splat(0);
  private lastSide: v128 = f64x2.splat(0);
  private lastOffset: f64 = 0;

  set(a: v128, b: v128, c: v128, isFlipped: bool): void {
    const sign: f64 = isFlipped ? -1 : 1;
    const first = scaled(minus(b, a), sign), second = scaled(minus(c, b), sign);
    this.du = f64x2(re(first), re(second));
    this.dv = f64x2(im(first), im(second));
    this.offset = f64x2(wedge(first, a), wedge(second, b));
    this.lastSide = scaled(minus(a, c), sign);
    this.lastOffset = wedge(this.lastSide, c);
  }

  /** A bit for each side that `uv` is beyond. */
  @inline
  beyond(uv: v128): i32 {
    const wedges = f64x2.sub(scaled(this.du, im(uv)), scaled(this.dv, re(uv)));
    const firstTwo = f64x2.lt(f64x2.sub(wedges, this.offset), f64x2.splat(-TOUCHING));
    return i64x2.bitmask(firstTwo) |
      i32(wedge(this.lastSide, uv) - this.lastOffset < -TOUCHING) << 2;
  }
}
