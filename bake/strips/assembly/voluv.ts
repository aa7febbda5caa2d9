// Equations 8 and 9 of Lambert, Bénard and Guennebaud 2018. In (u, v, x), the tetrahedron between a
// triangle and the merged vertex has the triangle's area in patch space for its base, and for its
// height the gap in x between the vertex and the triangle's map. So the three squared volumes add
// up to area² * |position - map(uv)|², which is the form that `Placement` solves.

import { complex, im, inner, minus, re } from "../../kernel/assembly/complex.ts";
import { add, dot, scale, sub } from "../../kernel/assembly/vec3.ts";
import { Placement } from "../../levels/assembly/placement.ts";
import type { Collapse } from "./collapse.ts";
import { Rule } from "./rule.ts";

/** Equation 9's ε: the pull towards the anchor, in units of the neighbourhood's diagonals. */
const ATTRACTION: f64 = 1e-4;

export class VolUv extends Rule {
  private placement: Placement = new Placement();

  protected override propose(collapse: Collapse): v128 {
    const placement = this.placement, own = collapse.own, zero = f32x4.splat(0);
    let low = collapse.anchor, high = low, lowUv = own.anchor, highUv = lowUv;
    for (let i = 0; i < own.ring.length; i++) {
      const a = own.ring.at(i).next.vertex, b = own.ring.at(i).next.next.vertex;
      low = f32x4.pmin(low, f32x4.pmin(a.position, b.position));
      high = f32x4.pmax(high, f32x4.pmax(a.position, b.position));
      lowUv = f64x2.pmin(lowUv, f64x2.pmin(a.uv, b.uv));
      highUv = f64x2.pmax(highUv, f64x2.pmax(a.uv, b.uv));
    }
    const squaredSize = dot(sub(high, low), sub(high, low));
    const squaredUvSize = inner(minus(highUv, lowUv), minus(highUv, lowUv));

    placement.clear();
    for (let w = 0; w < collapse.wingCount; w++) {
      const wing = collapse.wing(w), u = f32(re(wing.anchor)), v = f32(im(wing.anchor));
      for (let i = 0; i < wing.facets.length; i++) {
        const facet = wing.facets.at(i), base = facet.area / f32(squaredUvSize);
        const pull = scale(facet.differenceFrom(collapse.anchor, u, v), -base * base);
        placement.add(
          base * base,
          facet.travel(wing.kept.first),
          facet.travel(wing.kept.second),
          pull,
        );
      }
    }
    const first = own.kept.first, second = own.kept.second;
    const resistance = ATTRACTION * squaredSize / squaredUvSize;
    placement.add(f32(ATTRACTION), zero, zero, zero);
    placement.resist(resistance, complex(re(first), re(second)));
    placement.resist(resistance, complex(im(first), im(second)));
    return placement.bestShift();
  }

  protected override positionAt(collapse: Collapse): v128 {
    return add(collapse.anchor, this.placement.bestMove(this.shift));
  }

  protected override costOf(collapse: Collapse): f64 {
    let cost: f64 = 0;
    for (let w = 0; w < collapse.wingCount; w++) {
      const wing = collapse.wing(w), uv = wing.uvAt(this.shift);
      for (let i = 0; i < wing.facets.length; i++) {
        const facet = wing.facets.at(i);
        const gap = facet.differenceFrom(this.position, f32(re(uv)), f32(im(uv)));
        cost += f64(facet.area) * facet.area * dot(gap, gap);
      }
    }
    return cost;
  }
}
