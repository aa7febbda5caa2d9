// A baseline: the quadrics of Garland and Heckbert 1997. The merged vertex lies on the collapsed
// edge, so that its patch coordinates follow linearly.

import { List } from "../../kernel/assembly/arrays.ts";
import { inner, minus, plus, scaled } from "../../kernel/assembly/complex.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { length, lerp, normalize } from "../../kernel/assembly/vec3.ts";
import type { Vertex } from "../../levels/assembly/elements.ts";
import type { Collapse } from "./collapse.ts";
import type { Patch } from "./patch.ts";
import { Rule } from "./rule.ts";

export class Qem extends Rule {
  /** For each patch. A vertex on a side has only the planes of its own patch. */
  private quadrics: List<Quadrics> = new List<Quadrics>(8);

  /** `stored` is what `narrowed` gave, or empty at the finest level. */
  addPatch(patch: Patch, stored: StaticArray<u8>): void {
    const quadrics = new Quadrics(patch.sheet.vertices.length), facets = patch.sheet.facets;
    this.quadrics.push(quadrics);
    if (stored.length > 0) quadrics.storage = stored;
    for (let t = 0; t < facets.length && stored.length == 0; t++) {
      const area = facets[t].areaVector();
      for (let k = 0, corner = facets[t].a; k < 3; k++, corner = corner.next) {
        quadrics.addPlane(corner.vertex.index, normalize(area), facets[t].origin, length(area));
      }
    }
  }

  narrowed(patch: Patch): StaticArray<u8> {
    return this.quadrics.at(patch.index).gathered(patch.survivors()).storage;
  }

  override willContract(collapse: Collapse): void {
    for (let w = 0; w < collapse.wingCount; w++) {
      const wing = collapse.wing(w), gone = wing.gone;
      if (gone) this.quadrics.at(wing.patch.index).merge(wing.kept.index, gone.index);
    }
  }

  protected override propose(collapse: Collapse): v128 {
    if (!mayTravel(collapse)) return collapse.toKept;
    // The error is a parabola along the edge.
    const start = this.errorAt(collapse, pointOn(collapse, 0));
    const end = this.errorAt(collapse, pointOn(collapse, 1));
    const bend = 2 * (start + end) - 4 * this.errorAt(collapse, pointOn(collapse, 0.5));
    const share: f64 = bend > 0 ? max(0, min(0.5 + (start - end) / (2 * bend), 1)) : 0.5;
    return plus(scaled(collapse.toKept, 1 - share), scaled(collapse.toGone, share));
  }

  protected override positionAt(collapse: Collapse): v128 {
    if (!mayTravel(collapse)) return collapse.anchor;
    const edge = minus(collapse.toGone, collapse.toKept);
    const share = inner(minus(this.shift, collapse.toKept), edge) / inner(edge, edge);
    return pointOn(collapse, share > 0 ? f32(min(share, 1)) : 0);
  }

  protected override costOf(collapse: Collapse): f64 {
    return this.errorAt(collapse, this.position);
  }

  private errorAt(collapse: Collapse, point: v128): f64 {
    let error: f64 = 0;
    for (let w = 0; w < collapse.wingCount; w++) {
      const wing = collapse.wing(w),
        gone = wing.gone,
        quadrics = this.quadrics.at(wing.patch.index);
      error += quadrics.sumAt(wing.kept.index, point);
      if (gone) error += quadrics.sumAt(gone.index, point);
    }
    return error;
  }
}

/** An edge that leads away from a side has only one point on it. */
function mayTravel(collapse: Collapse): bool {
  return collapse.isAlongSide || !collapse.own.kept.isOnOutline;
}

function pointOn(collapse: Collapse, share: f32): v128 {
  return lerp(collapse.own.kept.position, changetype<Vertex>(collapse.own.gone).position, share);
}
