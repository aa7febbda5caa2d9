// Finds the patch that each vertex lies in, and the points where edges cross from patch to patch.
// A node is either: first the vertices, then the crossings.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import {
  complex,
  conjugate,
  im,
  inner,
  minus,
  plus,
  re,
  times,
} from "../../kernel/assembly/complex.ts";
import type { Layout } from "./layout.ts";
import { Ring } from "./ring.ts";

/**
 * Vertices are kept this far inside their patch, in barycentric units. Grids and symmetric models
 * put many exactly on a side, where rounding would decide differently for each of their edges.
 */
const MARGIN: f64 = 1e-7;

export class Crossings {
  /** For each vertex that is not a corner. */
  patch: StaticArray<i32>;
  uv: StaticArray<v128>;
  /**
   * For each halfedge: the patch that it starts in, and its first crossing or NONE. An edge is
   * followed one way only, so the other halfedge has none.
   */
  startPatch: StaticArray<i32>;
  first: StaticArray<i32>;
  /** For each crossing: its halfedge, the side that this leaves by, and how far along each. */
  halfedge: List<i32> = new List<i32>();
  side: List<i32> = new List<i32>();
  edgeFraction: List<f64> = new List<f64>();
  sideFraction: List<f64> = new List<f64>();
  private ring: Ring = new Ring();

  constructor(private layout: Layout) {
    const mesh = layout.mesh;
    this.patch = new StaticArray<i32>(mesh.vertexCount);
    this.uv = new StaticArray<v128>(mesh.vertexCount);
    this.startPatch = filled<i32>(3 * mesh.faceCount, NONE);
    this.first = filled<i32>(3 * mesh.faceCount, NONE);
    for (let v = 0; v < mesh.vertexCount; v++) if (!layout.isCorner[v]) this.keepInside(v);
    for (let v = 0; v < mesh.vertexCount; v++) if (!layout.isCorner[v]) this.traceEdges(v);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      if (this.startPatch[h] != NONE) continue;
      const end = mesh.target(h);
      this.startPatch[h] = layout.isCorner[end] ? layout.patchBeside(h) : this.patch[end];
    }
  }

  /** How many crossings a halfedge has. They follow each other from its `first`. */
  count(h: i32): i32 {
    const first = this.first[h];
    if (first == NONE) return 0;
    let end = first;
    while (end < this.halfedge.length && this.halfedge.at(end) == h) end++;
    return end - first;
  }

  private locate(v: i32): v128 {
    this.layout.unfold(this.ring, this.layout.mesh.outgoing[v]);
    return this.layout.locate(this.ring, 0, complex(0, 0));
  }

  private keepInside(v: i32): void {
    const layout = this.layout, domain = layout.domain, toChart = this.locate(v);
    if (this.ring.isOpen) return;
    const patch = layout.walk.patch, point = layout.walk.end, uv = domain.toUv(patch, point);
    if (min(min(re(uv), im(uv)), 1 - re(uv) - im(uv)) >= MARGIN) return;
    const inside = domain.fromUv(patch, inset(re(uv)), inset(im(uv)));
    layout.move(this.ring, 0, times(conjugate(toChart), minus(inside, point)));
  }

  private traceEdges(v: i32): void {
    const layout = this.layout, walk = layout.walk, ring = this.ring, toChart = this.locate(v);
    const patch = walk.patch, start = walk.end;
    this.patch[v] = patch;
    this.uv[v] = layout.domain.toUv(patch, start);
    for (let i = 0; i < ring.faceCount; i++) {
      const h = ring.halfedge[i], twin = layout.mesh.twin[h];
      if (this.startPatch[h] != NONE) continue;
      this.startPatch[h] = patch;
      if (twin == NONE) continue;
      const first = this.side.length;
      walk.begin(patch, start, plus(start, times(toChart, ring.point[i])));
      while (!this.reachedCorner(ring.vertex[i], ring.point[i]) && walk.step()) {
        this.halfedge.push(h);
        this.side.push(walk.side);
        this.edgeFraction.push(walk.lineFraction);
        this.sideFraction.push(walk.sideFraction);
      }
      if (this.side.length > first) this.first[h] = first;
      this.startPatch[twin] = walk.patch;
    }
  }

  /**
   * Whether the walk along `edge` ends at `v`, a corner of this patch. Rounding might overshoot.
   */
  private reachedCorner(v: i32, edge: v128): bool {
    const layout = this.layout, walk = layout.walk;
    for (let side = 3 * walk.patch; side < 3 * walk.patch + 3; side++) {
      if (layout.cornerVertex[side] != v) continue;
      const miss = minus(walk.end, layout.domain.corner[side]);
      return inner(miss, miss) < 1e-12 * inner(edge, edge);
    }
    return false;
  }
}

/** Shrinks a barycentric weight towards a third. */
function inset(weight: f64): f64 {
  return weight * (1 - 3 * MARGIN) + MARGIN;
}
