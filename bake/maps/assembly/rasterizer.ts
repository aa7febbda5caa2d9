import { addScaled, lerp, loadVec3, scale, sub } from "../../kernel/assembly/vec3.ts";
import { clampWeight } from "./interpolation.ts";
import { type Lattice, sampleCount, sampleIndex } from "./lattice.ts";
import type { Piece } from "./mesh.ts";
import { SourceTriangle } from "./source_triangle.ts";
import { reversedTriangles } from "./winding.ts";

/** How far a triangle reaches past its outline, in cells, so that rounding leaves no sample out. */
const REACH: f64 = 1e-3;
const UNCLAIMED: f32 = -1;

/** A place on the lattice, in cells, and its weights in the source triangle. */
class Point {
  x: f64 = 0;
  y: f64 = 0;
  weights: v128 = f32x4.splat(0);
}

/** Where a row of the lattice enters and leaves a triangle. */
class Span {
  left: Point = new Point();
  right: Point = new Point();

  clear(): void {
    this.left.x = Infinity;
    this.right.x = -Infinity;
  }

  /** Takes in the point where an edge crosses the height y. A level edge gives its start. */
  cross(from: Point, to: Point, y: f64): void {
    if (y < min(from.y, to.y) || y > max(from.y, to.y)) return;
    const t = from.y == to.y ? 0 : (y - from.y) / (to.y - from.y);
    const x = from.x + t * (to.x - from.x);
    const weights = lerp(from.weights, to.weights, f32(t));
    if (x < this.left.x) {
      this.left.x = x;
      this.left.weights = weights;
    }
    if (x > this.right.x) {
      this.right.x = x;
      this.right.weights = weights;
    }
  }

  weightsAt(x: f64): v128 {
    const t = f32((x - this.left.x) / (this.right.x - this.left.x));
    return lerp(this.left.weights, this.right.weights, clampWeight(t, 1));
  }
}

/**
 * Samples the source at every point of a patch's lattice. Weights are only ever interpolated along
 * edges and rows, never solved for, so a hairline triangle cannot throw them out of range.
 */
export class Rasterizer {
  private source: SourceTriangle;
  /**
   * For each sample, the area of the triangle that drew it. Where several touch, the largest wins.
   */
  private claims: StaticArray<f32>;
  private cells: i32 = 0;
  private a: Point = new Point();
  private b: Point = new Point();
  private c: Point = new Point();
  private span: Span = new Span();

  constructor(private piece: Piece, private lattices: StaticArray<Lattice | null>) {
    this.source = new SourceTriangle(piece.source);
    this.claims = new StaticArray<f32>(lattices[0]!.samples.length);
  }

  draw(triangleCount: i32, cells: i32): void {
    const piece = this.piece;
    this.cells = cells;
    for (let texel = 0; texel < this.lattices.length; texel++) {
      const lattice = this.lattices[texel];
      if (lattice) lattice.cells = cells;
    }
    this.claims.fill(UNCLAIMED, 0, sampleCount(cells));

    const reversed = reversedTriangles(piece, triangleCount);
    for (let t = 0; t < triangleCount; t++) {
      this.source.load(t, reversed[t]);
      this.place(this.a, piece, piece.indices[3 * t]);
      this.place(this.b, piece, piece.indices[3 * t + 1]);
      this.place(this.c, piece, piece.indices[3 * t + 2]);
      this.drawTriangle();
    }
  }

  /** How many samples no triangle of the last piece reached: none, if it tiled its patch. */
  countGaps(): i32 {
    let gaps = 0;
    for (let at = 0, count = sampleCount(this.cells); at < count; at++) {
      gaps += i32(this.claims[at] == UNCLAIMED);
    }
    return gaps;
  }

  private place(point: Point, piece: Piece, vertex: i32): void {
    point.x = piece.uvs[2 * vertex] * this.cells;
    point.y = piece.uvs[2 * vertex + 1] * this.cells;
    point.weights = this.source.weightsOf(loadVec3(piece.positions, vertex));
  }

  private drawTriangle(): void {
    const a = this.a, b = this.b, c = this.c, span = this.span;
    const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
    if (area > REACH * REACH) this.prefilter(area);

    const low = min(a.y, min(b.y, c.y)), high = max(a.y, max(b.y, c.y));
    const lastRow = min(i32(floor(high + REACH)), this.cells);
    for (let j = max(i32(ceil(low - REACH)), 0); j <= lastRow; j++) {
      const y = min(max(f64(j), low), high);
      span.clear();
      span.cross(a, b, y);
      span.cross(b, c, y);
      span.cross(c, a, y);
      this.drawSpan(j, f32(abs(area)));
    }
  }

  /** Tells the source how its weights change from one sample to the next, in i and in j. */
  private prefilter(area: f64): void {
    const a = this.a, b = this.b, c = this.c;
    const ab = sub(b.weights, a.weights), ac = sub(c.weights, a.weights);
    this.source.prefilter(
      addScaled(scale(ab, f32((c.y - a.y) / area)), ac, f32((a.y - b.y) / area)),
      addScaled(scale(ab, f32((a.x - c.x) / area)), ac, f32((b.x - a.x) / area)),
    );
  }

  private drawSpan(j: i32, claim: f32): void {
    const span = this.span, source = this.source, lattices = this.lattices;
    const normals = lattices[0]!, colors = lattices[1], finish = lattices[2], glow = lattices[3];
    const last = min(i32(floor(span.right.x + REACH)), this.cells - j);
    for (let i = max(i32(ceil(span.left.x - REACH)), 0); i <= last; i++) {
      const at = sampleIndex(this.cells, i, j);
      if (claim <= this.claims[at]) continue;
      this.claims[at] = claim;
      const weights = span.weightsAt(i);
      normals.samples[at] = f32x4.replace_lane(
        source.normalAt(weights),
        3,
        source.occlusionAt(weights),
      );
      if (colors) {
        colors.samples[at] = f32x4.replace_lane(
          source.colorAt(weights),
          3,
          source.coverageAt(weights),
        );
      }
      if (finish) finish.samples[at] = source.finishAt(weights);
      if (glow) glow.samples[at] = source.emissionAt(weights);
    }
  }
}
