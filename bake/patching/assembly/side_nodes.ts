import { Buckets, List, NONE, sortByKey } from "../../kernel/assembly/arrays.ts";
import { im, re } from "../../kernel/assembly/complex.ts";
import type { Crossings } from "./crossings.ts";
import { type Domain, nearestSide } from "./domain.ts";
import type { Layout } from "./layout.ts";

/** The nodes on each side of the domain, in order: crossings, or on a border, vertices. */
export class SideNodes {
  /** For each entry: its node, and how far along the lower-numbered of its two sides it lies. */
  private node: List<i32> = new List<i32>();
  private fraction: List<f64> = new List<f64>();
  private bySide!: Buckets;
  /** For each crossing, its place on the lower-numbered side. */
  private rank: StaticArray<i32>;
  private domain: Domain;

  constructor(layout: Layout, crossings: Crossings) {
    const mesh = layout.mesh, domain = layout.domain, sides = new List<i32>();
    this.domain = domain;
    this.rank = new StaticArray<i32>(crossings.side.length);
    for (let c = 0; c < crossings.side.length; c++) {
      const side = crossings.side.at(c), t = crossings.sideFraction.at(c);
      sides.push(this.lower(side));
      this.node.push(mesh.vertexCount + c);
      this.fraction.push(side == this.lower(side) ? t : 1 - t);
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (layout.isCorner[v] || !mesh.isBorder(v)) continue;
      const u = re(crossings.uv[v]), w = im(crossings.uv[v]), rest = 1 - u - w;
      const k = nearestSide(crossings.uv[v]);
      sides.push(3 * crossings.patch[v] + k);
      this.node.push(v);
      this.fraction.push(k == 0 ? u : k == 1 ? w : rest);
    }
    const bySide = new Buckets(sides.values, sides.length, 3 * domain.patchCount);
    this.bySide = bySide;
    for (let side = 0; side < 3 * domain.patchCount; side++) {
      const first = bySide.first[side], end = bySide.first[side + 1];
      sortByKey(bySide.items, first, end, this.fraction.values);
      for (let i = first; i < end; i++) {
        if (bySide.items[i] < this.rank.length) this.rank[bySide.items[i]] = i - first;
      }
    }
  }

  count(side: i32): i32 {
    return this.bySide.first[this.lower(side) + 1] - this.bySide.first[this.lower(side)];
  }

  nodeAt(side: i32, place: i32): i32 {
    return this.node.at(this.entry(side, place));
  }

  fractionAt(side: i32, place: i32): f64 {
    const t = this.fraction.at(this.entry(side, place));
    return side == this.lower(side) ? t : 1 - t;
  }

  placeOf(side: i32, crossing: i32): i32 {
    return this.fromLower(side, this.rank[crossing]);
  }

  private entry(side: i32, place: i32): i32 {
    return this.bySide.items[this.bySide.first[this.lower(side)] + this.fromLower(side, place)];
  }

  private fromLower(side: i32, place: i32): i32 {
    return side == this.lower(side) ? place : this.count(side) - 1 - place;
  }

  private lower(side: i32): i32 {
    const twin = this.domain.twin[side];
    return twin == NONE ? side : min(side, twin);
  }
}
