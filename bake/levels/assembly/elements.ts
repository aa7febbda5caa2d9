// The vertices, corners and triangles of a `Sheet`.

import {
  complex,
  im,
  inner,
  minus,
  plus,
  re,
  scaled,
  wedge,
} from "../../kernel/assembly/complex.ts";
import { add, addScaled, cross, scale, sub, vec3 } from "../../kernel/assembly/vec3.ts";

/** Patch coordinates are whole numbers of this, so that areas are exact and twins agree. */
export const UV_STEP: f64 = 1.0 / 32768;

/** Ends a vertex's list of corners. The compiler cannot follow a null through a `for` loop. */
export const NO_CORNER = changetype<Corner>(0);

/** A vertex of one patch. One on a shared side has a twin in the other patch. */
export class Vertex {
  /** A shift (a, b) adds a * first + b * second to `uv`. On a side, `second` is zero. */
  first: v128 = complex(1, 0);
  second: v128 = complex(0, 1);
  isOnOutline: bool = false;
  isHeld: bool = false;
  /** Its position stays a multiple of this many grid steps. With 0, it is free. */
  stride: f32 = 0;
  twin: Vertex | null = null;
  /** The first of its corners. */
  corner: Corner = NO_CORNER;

  constructor(public uv: v128, public position: v128, public index: i32) {}

  /** Keeps it on a side. Twins run opposite ways, so that one shift takes both to one place. */
  confine(side: i32, isReversed: bool): void {
    const along = side == 0 ? complex(1, 0) : side == 1 ? complex(-1, 1) : complex(0, -1);
    this.first = scaled(along, isReversed ? -1 : 1);
    this.second = complex(0, 0);
    this.isOnOutline = true;
  }

  hold(): void {
    this.isOnOutline = this.isHeld = true;
  }

  /** The nearest move that keeps to its stride. */
  @inline
  allowed(move: v128): v128 {
    const stride = this.stride;
    return stride == 0 ? move : scale(f32x4.nearest(scale(move, 1 / stride)), stride);
  }

  @inline
  offsetFor(shift: v128): v128 {
    return plus(scaled(this.first, re(shift)), scaled(this.second, im(shift)));
  }

  /** The shift that comes nearest to an offset. */
  @inline
  shiftFor(offset: v128): v128 {
    const first = this.first;
    return complex(inner(offset, first) / inner(first, first), inner(offset, this.second));
  }
}

export class Corner {
  /** The triangle's next corner, and the vertex's. */
  next!: Corner;
  around: Corner;
  /** The triangle across the opposite edge. */
  beyond: Facet | null = null;
  /** The refit's sums: of this corner's weight squared, times the next's, and times the error. */
  square: f32 = 0;
  product: f32 = 0;
  pull: v128 = f32x4.splat(0);

  constructor(public facet: Facet, public vertex: Vertex) {
    this.around = vertex.corner;
    vertex.corner = this;
  }

  /** Twice the triangle's area, were this corner at `uv`. */
  @inline
  areaAt(uv: v128): f64 {
    return wedge(minus(this.next.vertex.uv, uv), minus(this.next.next.vertex.uv, uv));
  }
}

/** A triangle, with its map from patch space as of the last `update`. */
export class Facet {
  origin: v128 = f32x4.splat(0);
  perU: v128 = f32x4.splat(0);
  perV: v128 = f32x4.splat(0);
  weightsPerU: v128 = f32x4.splat(0);
  weightsPerV: v128 = f32x4.splat(0);
  u: f32 = 0;
  v: f32 = 0;
  /** Doubled. */
  area: f32 = 0;
  a!: Corner;
  b!: Corner;
  c!: Corner;

  constructor(public index: i32) {}

  update(): void {
    this.span(this.a.vertex.uv, this.a.vertex.position, this.b.vertex, this.c.vertex);
  }

  /** Takes the map of the triangle that has its first corner at `uv` and `position`. */
  span(uv: v128, position: v128, b: Vertex, c: Vertex): void {
    const toB = minus(b.uv, uv), toC = minus(c.uv, uv), area = wedge(toB, toC);
    const inverse = area == 0 ? 0 : 1 / area;
    const bPerU = f32(im(toC) * inverse), cPerU = f32(-im(toB) * inverse);
    const bPerV = f32(-re(toC) * inverse), cPerV = f32(re(toB) * inverse);
    const ab = sub(b.position, position), ac = sub(c.position, position);
    this.origin = position;
    this.perU = addScaled(scale(ab, bPerU), ac, cPerU);
    this.perV = addScaled(scale(ab, bPerV), ac, cPerV);
    this.weightsPerU = vec3(-bPerU - cPerU, bPerU, cPerU);
    this.weightsPerV = vec3(-bPerV - cPerV, bPerV, cPerV);
    this.u = f32(re(uv));
    this.v = f32(im(uv));
    this.area = f32(area);
  }

  /** Doubled, in space. */
  areaVector(): v128 {
    const origin = this.origin;
    return cross(sub(this.b.vertex.position, origin), sub(this.c.vertex.position, origin));
  }

  /** How far its plane moves over an offset in patch space. */
  @inline
  travel(offset: v128): v128 {
    return addScaled(scale(this.perU, f32(re(offset))), this.perV, f32(im(offset)));
  }

  /** From `point` to its plane at (u, v). */
  @inline
  differenceFrom(point: v128, u: f32, v: f32): v128 {
    return add(
      sub(this.origin, point),
      addScaled(scale(this.perU, u - this.u), this.perV, v - this.v),
    );
  }

  @inline
  weightsAt(u: f32, v: f32): v128 {
    const partial = addScaled(vec3(1, 0, 0), this.weightsPerU, u - this.u);
    return addScaled(partial, this.weightsPerV, v - this.v);
  }

  /** A bit for each corner whose opposite edge (u, v) is clearly beyond. */
  @inline
  outsideOf(u: f32, v: f32): i32 {
    return i32x4.bitmask(f32x4.lt(this.weightsAt(u, v), f32x4.splat(-1e-3)));
  }

  /** The triangle that holds (u, v), or where a walk of so many steps towards it ends. */
  @inline
  static walk(facet: Facet, u: f32, v: f32, steps: i32): Facet {
    for (let step = 0; step < steps; step++) {
      const outside = facet.outsideOf(u, v);
      if (outside == 0) break;
      // Always leaving by the first edge can go round in circles, so a hash of the step chooses.
      const k = (step * 0x9e3779b1) < 0 ? ctz(outside) : 31 - clz(outside);
      const beyond = (k == 0 ? facet.a : k == 1 ? facet.b : facet.c).beyond;
      if (!beyond) break;
      facet = beyond;
    }
    return facet;
  }
}
