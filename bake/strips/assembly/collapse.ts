// One edge of a strip, with the triangles round it, and the border cases of the paper's figure 8.
// An edge along a side merges anywhere between its ends, in both patches at once. An edge that only
// touches a side merges on that side. Corners never move.

import { List } from "../../kernel/assembly/arrays.ts";
import { complex, minus, plus, re, scaled } from "../../kernel/assembly/complex.ts";
import { lerp } from "../../kernel/assembly/vec3.ts";
import {
  type Corner,
  type Facet,
  NO_CORNER,
  UV_STEP,
  type Vertex,
} from "../../levels/assembly/elements.ts";
import type { Patch } from "./patch.ts";

/** What a collapse changes in one patch. */
export class Wing {
  patch!: Patch;
  kept!: Vertex;
  /** Null where the patch only shares the kept vertex. */
  gone: Vertex | null = null;
  /** Where a shift of zero puts the merged vertex. */
  anchor: v128 = complex(0, 0);
  facets: List<Facet> = new List<Facet>(16);
  /** The corners that the merged vertex will have. */
  ring: List<Corner> = new List<Corner>(16);

  set(patch: Patch, kept: Vertex, gone: Vertex | null, toAnchor: v128): void {
    this.patch = patch;
    this.kept = kept;
    this.gone = gone;
    this.anchor = plus(kept.uv, kept.offsetFor(toAnchor));
    this.facets.length = this.ring.length = 0;
    for (let corner = kept.corner; corner != NO_CORNER; corner = corner.around) {
      this.facets.push(corner.facet);
      if (!touches(corner, gone)) this.ring.push(corner);
    }
    for (let corner = gone ? gone.corner : NO_CORNER; corner != NO_CORNER; corner = corner.around) {
      if (touches(corner, kept)) continue;
      this.facets.push(corner.facet);
      this.ring.push(corner);
    }
  }

  @inline
  uvAt(shift: v128): v128 {
    return plus(this.anchor, this.kept.offsetFor(shift));
  }

  /** Whether no triangle would fold, nor shrink to a sliver. */
  hasRoom(shift: v128): bool {
    const uv = this.uvAt(shift), sliver = this.patch.sheet.leastArea;
    for (let i = 0; i < this.ring.length; i++) {
      const corner = this.ring.at(i), area = corner.areaAt(uv);
      if (!(area > 0 && area >= min<f64>(sliver, corner.facet.area))) return false;
    }
    return true;
  }

  contract(shift: v128, position: v128): void {
    const kept = this.kept, gone = this.gone;
    for (let corner = kept.corner; corner != NO_CORNER; corner = corner.around) {
      if (!touches(corner, gone)) continue;
      unlink(corner.next.vertex == gone ? corner.next.next : corner.next);
    }
    kept.uv = this.uvAt(shift);
    kept.position = position;
    kept.corner = NO_CORNER;
    for (let i = 0; i < this.ring.length; i++) {
      const corner = this.ring.at(i);
      corner.vertex = kept;
      corner.around = kept.corner;
      kept.corner = corner;
      corner.facet.update();
    }
  }
}

function touches(corner: Corner, vertex: Vertex | null): bool {
  return corner.next.vertex == vertex || corner.next.next.vertex == vertex;
}

function unlink(corner: Corner): void {
  let before = corner.vertex.corner;
  if (before == corner) {
    corner.vertex.corner = corner.around;
    return;
  }
  while (before.around != corner) before = before.around;
  before.around = corner.around;
}

export class Collapse {
  own: Wing = new Wing();
  /** In use if `wingCount` is 2. */
  across: Wing = new Wing();
  wingCount: i32 = 1;
  /** The middle of the edge, or its end that is on a side. */
  anchor: v128 = f32x4.splat(0);
  /** The shifts that lead to the edge's ends. */
  toKept: v128 = complex(0, 0);
  toGone: v128 = complex(0, 0);
  isAlongSide: bool = false;
  private row: i32 = 0;

  /** The edge from (x, y) to (x + 1, y). */
  set(patch: Patch, x: i32, y: i32): void {
    const hexagon = patch.hexagon, left = patch.at(x, y), right = patch.at(x + 1, y);
    const keepsRight = right.isOnOutline && !left.isOnOutline;
    const kept = keepsRight ? right : left, gone = keepsRight ? left : right;
    this.row = y;
    this.isAlongSide = y == 0 || y == hexagon.lastRow;
    const isCentered = !kept.isHeld && (this.isAlongSide || !kept.isOnOutline);
    const edge = kept.shiftFor(minus(gone.uv, kept.uv));
    const toAnchor = isCentered ? onSteps(scaled(edge, 0.5)) : complex(0, 0);
    this.anchor = lerp(kept.position, gone.position, isCentered ? 0.5 : 0);
    this.toKept = scaled(toAnchor, -1);
    this.toGone = minus(edge, toAnchor);
    this.own.set(patch, kept, gone, toAnchor);

    const twin = kept.twin, isShared = this.isAlongSide || !kept.isHeld;
    this.wingCount = twin && isShared ? 2 : 1;
    if (this.wingCount == 1) return;
    const neighbor = changetype<Patch>(y < hexagon.lower ? patch.previous : patch.next);
    this.across.set(
      neighbor,
      changetype<Vertex>(twin),
      this.isAlongSide ? gone.twin : null,
      toAnchor,
    );
  }

  @inline
  wing(i: i32): Wing {
    return i == 0 ? this.own : this.across;
  }

  /** The nearest shift that the border cases allow. */
  confined(shift: v128): v128 {
    if (this.own.kept.isHeld) return complex(0, 0);
    if (!this.own.kept.isOnOutline) return onSteps(shift);
    if (!this.isAlongSide) return onSteps(complex(re(shift), 0));
    const low = f64x2.pmin(this.toKept, this.toGone), high = f64x2.pmax(this.toKept, this.toGone);
    return onSteps(f64x2.pmin(f64x2.pmax(shift, low), high));
  }

  hasRoom(shift: v128): bool {
    return this.own.hasRoom(shift) && (this.wingCount == 1 || this.across.hasRoom(shift));
  }

  /** The shift to the mean of the vertices round the edge. */
  toCenter(): v128 {
    const ring = this.own.ring;
    let sum = complex(0, 0);
    for (let i = 0; i < ring.length; i++) sum = plus(sum, ring.at(i).next.vertex.uv);
    return this.own.kept.shiftFor(minus(scaled(sum, 1 / f64(ring.length)), this.own.anchor));
  }

  contract(shift: v128, position: v128): void {
    for (let i = 0; i < this.wingCount; i++) this.wing(i).contract(shift, position);
    const gone = this.across.gone;
    this.own.patch.removed[this.row] = changetype<Vertex>(this.own.gone).index;
    if (this.wingCount == 1 || !gone) return;
    const neighbor = this.across.patch;
    neighbor.removed[this.row == 0 ? neighbor.hexagon.lastRow : 0] = gone.index;
  }
}

function onSteps(shift: v128): v128 {
  return scaled(f64x2.nearest(scaled(shift, 1 / UV_STEP)), UV_STEP);
}
