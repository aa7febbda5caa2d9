// Section 4.1 of Lambert, Bénard and Guennebaud 2018. The difference between two piecewise linear
// surfaces is linear on each cell of their overlay in patch space, so it is greatest at a corner of
// a cell: a vertex of either surface, or a crossing of their edges.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { complex, inner, minus, plus, scaled, wedge } from "../../kernel/assembly/complex.ts";
import { lerp, loadVec3 } from "../../kernel/assembly/vec3.ts";
import { EdgeTable } from "./edge_table.ts";
import { HalfEdges, next } from "./half_edges.ts";
import { Outline, sidesUnder } from "./outline.ts";
import type { Samples } from "./samples.ts";
import { cornerWeights, type Surface } from "./surface.ts";
import { VertexGrid } from "./vertex_grid.ts";
import { Walker } from "./walker.ts";

/** Far more than rounding in patch space, and far less than rounding in space. */
const NUDGE: f64 = 3e-11;

/**
 * A point moved a hair towards an irrational one in mid-patch. Levels often have a vertex or an
 * edge right on one of the piece's, or on its outline, where a walk would have to guess its way.
 */
function nudged(uv: v128): v128 {
  return plus(uv, scaled(minus(complex(1 / Math.PI, 1 / Math.E), uv), NUDGE));
}

/** A patch's piece of the source, ready to have levels laid over it. */
export class Overlay {
  private edges: EdgeTable = new EdgeTable();
  private halfEdges!: HalfEdges;
  private grid!: VertexGrid;
  private outline!: Outline;
  private walker!: Walker;
  /** For each vertex of the level, the piece's triangle under it, or NONE before it is sampled. */
  private under: List<i32> = new List<i32>();

  constructor(private piece: Surface) {
    this.halfEdges = new HalfEdges(piece);
    this.grid = new VertexGrid(piece);
    this.outline = new Outline(piece);
    this.walker = new Walker(piece, this.halfEdges);
  }

  /** The source's point at `uv`. */
  sourceAt(uv: v128): v128 {
    return this.sourceIn(this.triangleUnder(uv), uv);
  }

  /**
   * Adds the samples of `level`, whose triangles may overlap, fold or have no area: it holds every
   * way to stitch it. What triangles share is sampled once, with the first of them.
   */
  sample(level: Surface, samples: Samples): void {
    const indices = level.indices, count = level.triangleCount, under = this.under;
    under.length = 0;
    while (under.length < level.uvs.length) under.push(NONE);
    this.edges.clear(count);
    for (let t = 0; t < count; t++) {
      for (let k = 0; k < 3; k++) {
        if (under.at(indices[3 * t + k]) == NONE) this.sampleCorner(level, t, k, samples);
      }
      for (let k = 0; k < 3; k++) {
        const from = indices[3 * t + k], to = indices[3 * t + next(k)];
        if (this.edges.getOrAdd(from, to, t) != NONE) continue;
        const sides = sidesUnder(level.uvs[from]) & sidesUnder(level.uvs[to]);
        if (sides != 0) this.outline.sample(ctz(sides), level, t, k, samples);
        else if (under.at(from) != under.at(to)) this.sampleCrossings(level, t, k, samples);
      }
      this.grid.sampleInside(level, t, samples);
      samples.assignTo(t);
    }
  }

  @inline
  private triangleUnder(uv: v128): i32 {
    return this.walker.locate(nudged(uv), this.grid.vertexNear(uv));
  }

  @inline
  private sourceIn(triangle: i32, uv: v128): v128 {
    return this.piece.pointAt(triangle, this.piece.weightsAt(triangle, nudged(uv)));
  }

  private sampleCorner(level: Surface, t: i32, corner: i32, samples: Samples): void {
    const uv = level.uv(t, corner), triangle = this.triangleUnder(uv);
    this.under.values[level.indices[3 * t + corner]] = triangle;
    const count = samples.reserve(1);
    samples.weights.values[count] = cornerWeights(corner);
    samples.source.values[count] = this.sourceIn(triangle, uv);
    samples.keep(count + 1);
  }

  /** Along the edge that leaves a corner of the level. */
  private sampleCrossings(level: Surface, t: i32, corner: i32, samples: Samples): void {
    const from = level.indices[3 * t + corner], to = level.indices[3 * t + next(corner)];
    const start = nudged(level.uvs[from]), along = minus(nudged(level.uvs[to]), start);
    const perLength = scaled(along, 1 / inner(along, along)), startWeights = cornerWeights(corner);
    const alongWeights = minus(cornerWeights(next(corner)), startWeights);
    const uvs = this.piece.uvs, positions = this.piece.positions;
    const origin = this.halfEdges.origin, crossed = this.walker.crossed;

    const crossings = this.walker.cross(start, along, this.under.at(from), this.under.at(to));
    let count = samples.reserve(crossings);
    const weights = samples.weights.values, source = samples.source.values;
    for (let i = 0; i < crossings; i++) {
      const h = crossed[i], right = origin[h], left = origin[next(h)];
      const a = minus(uvs[right], start), b = minus(uvs[left], start);
      // Found on the piece's edge and then projected, so that both surfaces are read at one place
      // even when the edges are all but parallel.
      const onPiece = wedge(along, a) / (wedge(along, a) - wedge(along, b));
      const onLevel = inner(plus(a, scaled(minus(b, a), onPiece)), perLength);
      source[count] = lerp(loadVec3(positions, right), loadVec3(positions, left), f32(onPiece));
      weights[count] = plus(startWeights, scaled(alongWeights, onLevel));
      count += i32(abs(onLevel - 0.5) <= 0.5);
    }
    samples.keep(count);
  }
}
