// A baseline: Lindstrom and Turk 1998. The merged vertex keeps the volume, and within that makes
// the least sum of squared tetrahedra. Its patch coordinates are its neighbours', weighted by the
// inverse square of their distance (Shepard 1968).

import { complex, minus, plus, scaled } from "../../kernel/assembly/complex.ts";
import {
  add,
  addScaled,
  cross,
  dot,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import type { Vertex } from "../../levels/assembly/elements.ts";
import type { Collapse, Wing } from "./collapse.ts";
import { Rule } from "./rule.ts";

/** Settles what flat triangles leave open, in favour of the anchor. A share of their weight. */
const ATTRACTION: f32 = 1e-3;

export class LindstromTurk extends Rule {
  private best: v128 = f32x4.splat(0);
  private shifts: v128 = complex(0, 0);
  private weight: f64 = 0;

  protected override propose(collapse: Collapse): v128 {
    this.best = add(collapse.anchor, bestMove(collapse));
    this.shifts = complex(0, 0);
    this.weight = 0;
    const own = collapse.own;
    this.interpolate(own, own.kept);
    this.interpolate(own, changetype<Vertex>(own.gone));
    for (let i = 0; i < own.ring.length; i++) this.interpolate(own, own.ring.at(i).next.vertex);
    return scaled(this.shifts, 1 / this.weight);
  }

  protected override positionAt(_collapse: Collapse): v128 {
    return this.best;
  }

  protected override costOf(collapse: Collapse): f64 {
    let cost: f64 = 0;
    for (let w = 0; w < collapse.wingCount; w++) {
      const facets = collapse.wing(w).facets;
      for (let i = 0; i < facets.length; i++) {
        const volume: f64 = dot(facets.at(i).areaVector(), sub(this.position, facets.at(i).origin));
        cost += volume * volume;
      }
    }
    return cost;
  }

  private interpolate(wing: Wing, vertex: Vertex): void {
    const gap = sub(vertex.position, this.best), weight = 1 / (f64(dot(gap, gap)) + 1e-9);
    this.shifts = plus(
      this.shifts,
      scaled(wing.kept.shiftFor(minus(vertex.uv, wing.anchor)), weight),
    );
    this.weight += weight;
  }
}

function bestMove(collapse: Collapse): v128 {
  const zero = f32x4.splat(0);
  let x = zero, y = zero, z = zero, pull = zero, normal = zero, volume: f32 = 0;
  for (let w = 0; w < collapse.wingCount; w++) {
    const facets = collapse.wing(w).facets;
    for (let i = 0; i < facets.length; i++) {
      const n = facets.at(i).areaVector(), own = dot(n, sub(facets.at(i).origin, collapse.anchor));
      x = addScaled(x, n, xOf(n));
      y = addScaled(y, n, yOf(n));
      z = addScaled(z, n, zOf(n));
      pull = addScaled(pull, n, own);
      normal = add(normal, n);
      volume += own;
    }
  }
  const unit = f32(1) / (xOf(x) + yOf(y) + zOf(z));
  if (!isFinite(unit)) return zero;
  x = addScaled(vec3(ATTRACTION, 0, 0), x, unit);
  y = addScaled(vec3(0, ATTRACTION, 0), y, unit);
  z = addScaled(vec3(0, 0, ATTRACTION), z, unit);
  const free = solve(x, y, z, scale(pull, unit)), along = solve(x, y, z, scale(normal, sqrt(unit)));
  const correction = (volume - dot(normal, free)) / dot(normal, along);
  // Triangles that face every way have no volume to keep.
  return dot(normal, normal) * unit > ATTRACTION ? addScaled(free, along, correction) : free;
}

/** Cramer's rule, for a symmetric matrix. */
function solve(x: v128, y: v128, z: v128, right: v128): v128 {
  const yz = cross(y, z);
  return scale(
    vec3(dot(yz, right), dot(cross(z, x), right), dot(cross(x, y), right)),
    1 / dot(x, yz),
  );
}
