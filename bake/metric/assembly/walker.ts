// Finds points and segments in a piece by walking from triangle to triangle. A walk is believed
// only if it arrives. If rounding or a sliver leads it astray, every triangle is looked at instead.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { im, minus, re, wedge } from "../../kernel/assembly/complex.ts";
import { halfEdge, type HalfEdges, next, previous, triangleOf } from "./half_edges.ts";
import type { Surface } from "./surface.ts";

export class Walker {
  /** The half-edges that the last `cross` found. Each runs from the line's right to its left. */
  crossed: StaticArray<i32>;
  private triangleCount: i32;

  constructor(private piece: Surface, private halfEdges: HalfEdges) {
    this.triangleCount = piece.triangleCount;
    this.crossed = new StaticArray<i32>(piece.triangleCount);
  }

  /** The triangle that holds `uv`, sought from a vertex. */
  locate(uv: v128, vertex: i32): i32 {
    const uvs = this.piece.uvs, origin = this.halfEdges.origin, twin = this.halfEdges.twin;
    let t = this.halfEdges.triangleAt[vertex];
    for (let steps = this.triangleCount; steps > 0 && t != NONE; steps--) {
      const h = halfEdge(t, 0), a = minus(uvs[origin[h]], uv);
      const b = minus(uvs[origin[h + 1]], uv), c = minus(uvs[origin[h + 2]], uv);
      const ab = wedge(a, b), bc = wedge(b, c), ca = wedge(c, a);
      const beyond = i32(ab < 0) | i32(bc < 0) << 1 | i32(ca < 0) << 2;
      if (beyond == 0 && ab + bc + ca > 0) return t;
      // Always taking the first of two ways could go round in a circle.
      const ways = select(beyond, 0b111, beyond != 0), coin = popcnt(steps) & 1;
      t = triangleOf(twin[h + select(ctz(ways), 31 - clz(ways), coin)]);
    }
    return this.deepestAround(uv);
  }

  /**
   * Finds the edges that a line crosses from triangle `first` to triangle `last`, and perhaps more
   * beyond them. Returns how many.
   *
   * Each vertex is either left of the line or not, so a triangle that the walk enters has exactly
   * one other edge to leave by. The crossings thus form an unbroken path on the source that lies
   * over the line, however flat the triangles or parallel the edges.
   */
  @inline
  cross(start: v128, along: v128, first: i32, last: i32): i32 {
    const uvs = this.piece.uvs, origin = this.halfEdges.origin, twin = this.halfEdges.twin;
    const crossed = this.crossed, most = this.triangleCount;
    let exit = this.exitOf(first, start, along);
    for (let count = 0; exit != NONE && count < most;) {
      crossed[count++] = exit;
      const entry = twin[exit];
      if (triangleOf(entry) == last) return count;
      if (entry == NONE) break;
      const apexIsLeft = wedge(along, minus(uvs[origin[previous(entry)]], start)) > 0;
      exit = select(next(entry), previous(entry), apexIsLeft);
    }
    return this.crossAll(start, along);
  }

  private crossAll(start: v128, along: v128): i32 {
    let count = 0;
    for (let t = 0; t < this.triangleCount; t++) {
      const exit = this.exitOf(t, start, along);
      if (exit != NONE) this.crossed[count++] = exit;
    }
    return count;
  }

  /** The half-edge by which a line leaves a triangle, or NONE if it misses. */
  @inline
  private exitOf(t: i32, start: v128, along: v128): i32 {
    const uvs = this.piece.uvs, origin = this.halfEdges.origin, h = halfEdge(t, 0);
    const left = i32(wedge(along, minus(uvs[origin[h]], start)) > 0) |
      i32(wedge(along, minus(uvs[origin[h + 1]], start)) > 0) << 1 |
      i32(wedge(along, minus(uvs[origin[h + 2]], start)) > 0) << 2;
    const exits = ~left & (left >> 1 | left << 2) & 0b111;
    return select(h + ctz(exits), NONE, exits != 0);
  }

  private deepestAround(uv: v128): i32 {
    let best = 0, deepest = -Infinity;
    for (let t = 0; t < this.triangleCount && deepest < 0; t++) {
      const weights = this.piece.weightsAt(t, uv);
      const depth = min(min(re(weights), im(weights)), 1 - re(weights) - im(weights));
      if (!(depth > deepest)) continue;
      best = t;
      deepest = depth;
    }
    return best;
  }
}
