// The cut triangles, with each node's place in its patch or on its side. Both patches at a side see
// the one node there, so they agree however it is moved.

import { filled, type List, NONE } from "../../kernel/assembly/arrays.ts";
import { complex, minus, re, wedge } from "../../kernel/assembly/complex.ts";
import type { Crossings } from "./crossings.ts";
import type { Cutter } from "./cut.ts";
import { faceOf, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Layout } from "./layout.ts";
import type { SideNodes } from "./side_nodes.ts";

/** A moved node leaves each of its triangles this share of its area. */
const LEAST_SHARE: f64 = 0.2;
/** A doubled area below this may be the rounding of none. */
const NO_AREA: f64 = 1e-15;

export class Tiling {
  /** Three for each triangle. One that has a node twice has been merged away. */
  nodes: StaticArray<i32>;
  /** For each node: the lower-numbered of the sides that it is on, or NONE. Corners are on none. */
  side: StaticArray<i32>;
  /** Its patch coordinates, or on a side, (t, 0). */
  place: StaticArray<v128>;
  /** Its neighbours along that side, or NONE before a corner. */
  earlier: StaticArray<i32>;
  later: StaticArray<i32>;
  /** For each lower-numbered side, its first node or NONE. */
  firstOnSide: StaticArray<i32>;
  /** Lists each node's places in `nodes`. */
  firstUse: StaticArray<i32>;
  nextUse: StaticArray<i32>;

  constructor(
    public layout: Layout,
    public crossings: Crossings,
    sides: SideNodes,
    public cutter: Cutter,
  ) {
    const vertexCount = layout.mesh.vertexCount, count = vertexCount + crossings.side.length;
    this.nodes = cutter.nodes.values;
    this.side = filled<i32>(count, NONE);
    this.place = new StaticArray<v128>(count);
    this.earlier = filled<i32>(count, NONE);
    this.later = filled<i32>(count, NONE);
    this.firstOnSide = filled<i32>(3 * layout.domain.patchCount, NONE);
    this.firstUse = filled<i32>(count, NONE);
    this.nextUse = new StaticArray<i32>(cutter.nodes.length);
    for (let v = 0; v < vertexCount; v++) this.place[v] = crossings.uv[v];
    for (let use = 0; use < cutter.nodes.length; use++) this.addUse(this.nodes[use], use);
    for (let side = 0; side < this.firstOnSide.length; side++) {
      if (this.lower(side) != side) continue;
      for (let i = 0, last = NONE; i < sides.count(side); i++) {
        const node = sides.nodeAt(side, i);
        this.side[node] = side;
        this.place[node] = complex(sides.fractionAt(side, i), 0);
        this.join(side, last, node);
        last = node;
      }
    }
  }

  lower(side: i32): i32 {
    const twin = this.layout.domain.twin[side];
    return twin == NONE ? side : min(side, twin);
  }

  isCorner(node: i32): bool {
    return node < this.layout.mesh.vertexCount && this.layout.isCorner[node];
  }

  /** The patch of the triangle that a use is in. */
  patchOf(use: i32): i32 {
    return this.cutter.patch.at(faceOf(use));
  }

  isMergedAway(triangle: i32): bool {
    const a = this.nodes[3 * triangle], b = this.nodes[3 * triangle + 1];
    const c = this.nodes[3 * triangle + 2];
    return a == b || b == c || c == a;
  }

  uvIn(patch: i32, node: i32): v128 {
    if (!this.isCorner(node)) return this.uvAt(patch, this.side[node], this.place[node]);
    const corners = this.layout.cornerVertex;
    return complex(f64(corners[3 * patch + 1] == node), f64(corners[3 * patch + 2] == node));
  }

  /** Whether a place on a side lies strictly between two of its nodes, or its ends for NONE. */
  isBetween(t: f64, earlier: i32, later: i32): bool {
    return t > (earlier == NONE ? 0 : re(this.place[earlier])) &&
      t < (later == NONE ? 1 : re(this.place[later]));
  }

  /** Whether a node's triangles could bear it at a place, but for those with any of `merging`. */
  hasRoom(node: i32, side: i32, place: v128, merging: List<i32>): bool {
    for (let use = this.firstUse[node]; use != NONE; use = this.nextUse[use]) {
      const b = this.nodes[next(use)], c = this.nodes[previous(use)], patch = this.patchOf(use);
      if (this.isMergedAway(faceOf(use)) || merging.includes(b) || merging.includes(c)) continue;
      const from = this.uvIn(patch, b), edge = minus(this.uvIn(patch, c), from);
      const before = wedge(edge, minus(this.uvIn(patch, node), from));
      const after = wedge(edge, minus(this.uvAt(patch, side, place), from));
      if (!(after > max(LEAST_SHARE * before, NO_AREA))) return false;
    }
    return true;
  }

  /** Gives all of one node's triangles to another. */
  merge(node: i32, into: i32): void {
    while (this.firstUse[node] != NONE) {
      const use = this.firstUse[node];
      this.firstUse[node] = this.nextUse[use];
      this.addUse(into, use);
    }
  }

  /** Makes two nodes neighbours along a side. Either may be NONE. */
  join(side: i32, earlier: i32, later: i32): void {
    if (earlier == NONE) this.firstOnSide[side] = later;
    else this.later[earlier] = later;
    if (later != NONE) this.earlier[later] = earlier;
  }

  private addUse(node: i32, use: i32): void {
    this.nodes[use] = node;
    this.nextUse[use] = this.firstUse[node];
    this.firstUse[node] = use;
  }

  private uvAt(patch: i32, side: i32, place: v128): v128 {
    if (side == NONE) return place;
    if (faceOf(side) == patch) return onSide(side % 3, re(place));
    return onSide(this.layout.domain.twin[side] % 3, 1 - re(place));
  }
}

function onSide(side: i32, t: f64): v128 {
  return side == 0 ? complex(t, 0) : side == 1 ? complex(1 - t, t) : complex(0, 1 - t);
}
