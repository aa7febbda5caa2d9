// A wedge (Hoppe 1998) is the corners round one vertex that share some attributes. A collapse only
// notes which wedges it joins, so it costs the same however many attributes there are.

import { DisjointSets } from "../../collapse/assembly/disjoint_sets.ts";
import { type HalfedgeMesh, next } from "../../collapse/assembly/halfedge_mesh.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import { Grouping } from "./grouping.ts";
import type { Remainder } from "./remainder.ts";

export abstract class Wedges {
  private joined: DisjointSets;

  /** `start` has the wedges as they are before any collapse. */
  constructor(protected mesh: HalfedgeMesh, public start: Grouping) {
    this.joined = new DisjointSets(start.count);
  }

  /** Gives `into` what it should keep of `from`, as the two meet at `place`. */
  protected abstract absorb(into: i32, from: i32, place: v128): void;

  /** The wedge of a corner now. */
  @inline
  at(corner: i32): i32 {
    return this.joined.rootOf(this.start.ofCorner[corner]);
  }

  /** Whether the values differ across an edge that has two faces. */
  isSeam(h: i32): bool {
    const other = this.mesh.twin[h];
    return this.at(h) != this.at(next(other)) || this.at(next(h)) != this.at(other);
  }

  /** Call it just before the collapse. */
  noteCollapse(edge: i32, place: v128): void {
    const other = this.mesh.twin[edge], from = this.at(edge), to = this.at(next(edge));
    if (other != NONE) {
      const otherFrom = this.at(next(other)), otherTo = this.at(other);
      // Where a seam ends at one of the two vertices, joining both sides would close it.
      if (otherFrom != from && otherTo != to) this.join(otherFrom, otherTo, place);
    }
    this.join(this.at(edge), this.at(next(edge)), place);
  }

  /** The wedges of a copy of what remains. Their keys are the wedges here. */
  protected regrouped(remainder: Remainder, copy: HalfedgeMesh): Grouping {
    const corners = new StaticArray<i32>(3 * copy.faceCount);
    for (let face = 0; face < copy.faceCount; face++) {
      for (let k = 0; k < 3; k++) corners[3 * face + k] = this.at(3 * remainder.faces[face] + k);
    }
    return new Grouping(copy, corners, null, 0, null);
  }

  private join(a: i32, b: i32, place: v128): void {
    if (a == b) return;
    this.joined.unite(a, b);
    const root = this.joined.rootOf(a);
    this.absorb(root, a + b - root, place);
  }
}
