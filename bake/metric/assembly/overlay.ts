// Section 4.1 of Lambert, Bénard and Guennebaud 2018. The difference between two piecewise linear
// surfaces is linear on each cell of their overlay in patch space, so it is greatest at a corner of
// a cell: a vertex of either surface, or a crossing of their edges.

import { NONE } from "../../kernel/assembly/arrays.ts";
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
import { lerp } from "../../kernel/assembly/vec3.ts";
import { OutlineSide, sideUnder } from "./outline.ts";
import type { Samples } from "./samples.ts";
import { SideTests } from "./side_tests.ts";
import { cornerWeights, type Surface } from "./surface.ts";
import { TriangleGrid } from "./triangle_grid.ts";

/** A patch's piece of the source, ready to have levels laid over it. */
export class Overlay {
  private grid: TriangleGrid;
  private outline: StaticArray<OutlineSide | null> = new StaticArray<OutlineSide | null>(3);
  private sides: SideTests = new SideTests();
  /** For each vertex of the piece, the one corner that stands for it. */
  private cornerOf: StaticArray<i32>;

  constructor(private piece: Surface) {
    this.grid = new TriangleGrid(piece);
    this.cornerOf = new StaticArray<i32>(piece.uvs.length);
    for (let i = 0; i < piece.indices.length; i++) this.cornerOf[piece.indices[i]] = i;
  }

  /** The source's point at `uv`, from the triangle that it is deepest inside. */
  sourceAt(uv: v128): v128 {
    const found = this.grid.found;
    let best = 0, bestWeights = complex(0, 0), deepest = -Infinity;
    this.grid.search(uv, uv, uv);
    for (let i = 0; i < found.length && deepest < 0; i++) {
      const weights = this.piece.weightsAt(found.at(i), uv);
      const depth = min(min(re(weights), im(weights)), 1 - re(weights) - im(weights));
      if (!(depth > deepest)) continue;
      best = found.at(i);
      bestWeights = weights;
      deepest = depth;
    }
    return this.piece.pointAt(best, bestWeights);
  }

  /** Adds the samples of `level`, whose triangles may overlap: it holds every way to stitch it. */
  sample(level: Surface, samples: Samples): void {
    const isSampled = new StaticArray<bool>(level.uvs.length);
    for (let t = 0; t < level.triangleCount; t++) {
      for (let k = 0; k < 3; k++) {
        if (isSampled[level.indices[3 * t + k]]) continue;
        isSampled[level.indices[3 * t + k]] = true;
        samples.add(t, cornerWeights(k), this.sourceAt(level.uv(t, k)));
      }
      const side = sideUnder(level, t);
      if (side == NONE) this.sampleTriangle(level, t, samples);
      else this.outlineSide(side).sample(level, t, samples);
    }
  }

  private outlineSide(side: i32): OutlineSide {
    if (!this.outline[side]) this.outline[side] = new OutlineSide(this.piece, side);
    return this.outline[side]!;
  }

  private sampleTriangle(level: Surface, t: i32, samples: Samples): void {
    const piece = this.piece, a = level.uv(t, 0), b = level.uv(t, 1), c = level.uv(t, 2);
    const area = wedge(minus(b, a), minus(c, a));
    const sides = this.sides, near = this.grid.found;
    sides.set(a, b, c, area < 0);
    this.grid.search(a, b, c);
    // Every inner edge occurs both ways round, so one way is enough. Beside a triangle that
    // rounding has flattened, that may not hold.
    let edges = area > 0 ? 0 : 7;
    for (let k = 0; k < 3; k++) {
      if (level.indices[3 * t + k] < level.indices[3 * t + (k + 1) % 3]) edges |= 1 << k;
    }

    for (let i = 0; i < near.length; i++) {
      const s = near.at(i);
      const out0 = sides.beyond(piece.uv(s, 0));
      const out1 = sides.beyond(piece.uv(s, 1));
      const out2 = sides.beyond(piece.uv(s, 2));
      if (out0 & out1 & out2) continue;
      this.sampleEdge(level, t, s, 0, 1, out0, (out0 ^ out1) & edges, samples);
      this.sampleEdge(level, t, s, 1, 2, out1, (out1 ^ out2) & edges, samples);
      this.sampleEdge(level, t, s, 2, 0, out2, (out2 ^ out0) & edges, samples);
    }
  }

  /** Samples an edge of the piece: its start if that is inside `t`, and its `crossed` sides. */
  @inline
  private sampleEdge(
    level: Surface,
    t: i32,
    s: i32,
    from: i32,
    to: i32,
    startIsBeyond: i32,
    crossed: i32,
    samples: Samples,
  ): void {
    const piece = this.piece, start = piece.indices[3 * s + from];
    if (startIsBeyond == 0 && this.cornerOf[start] == 3 * s + from) {
      const weights = level.weightsAt(t, piece.uvs[start]);
      if (isFinite(re(weights) + im(weights))) samples.add(t, weights, piece.position(s, from));
    }
    if (start > piece.indices[3 * s + to]) return;
    for (; crossed != 0; crossed &= crossed - 1) {
      this.sampleCrossing(level, t, ctz(crossed), s, from, to, samples);
    }
  }

  private sampleCrossing(
    level: Surface,
    t: i32,
    side: i32,
    s: i32,
    from: i32,
    to: i32,
    samples: Samples,
  ): void {
    const piece = this.piece, sideEnd = select(0, side + 1, side == 2);
    const origin = level.uv(t, side), along = minus(level.uv(t, sideEnd), origin);
    const start = minus(piece.uv(s, from), origin), end = minus(piece.uv(s, to), origin);
    const atStart = wedge(along, start), atEnd = wedge(along, end);
    // Clamped, and then projected, so that both surfaces are read at one place even when the edges
    // are all but parallel.
    const onEdge = clamp01(atStart / (atStart - atEnd));
    const onSide = inner(plus(start, scaled(minus(end, start), onEdge)), along) /
      inner(along, along);
    if (!(onSide >= 0 && onSide <= 1)) return;
    const weights = plus(
      scaled(cornerWeights(side), 1 - onSide),
      scaled(cornerWeights(sideEnd), onSide),
    );
    samples.add(t, weights, lerp(piece.position(s, from), piece.position(s, to), f32(onEdge)));
  }
}

function clamp01(value: f64): f64 {
  return re(f64x2.pmin(f64x2.pmax(f64x2.splat(value), f64x2.splat(0)), f64x2.splat(1)));
}
