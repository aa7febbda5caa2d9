// The lengths of the domain's sides: the base mesh's own, eased where the source could not be laid
// on that shape.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { type HalfedgeMesh, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";

/** The least that two sides of a patch exceed the third by, as a share of the mean side. */
const THINNEST_PATCH: f64 = 1e-5;
/** A corner's faces must be shared out between two flat vertices, so their angle has a limit. */
const WIDEST_INNER_CORNER: f64 = 3.2 * Math.PI;
const WIDEST_BORDER_CORNER: f64 = 1.7 * Math.PI;
const EASING_ROUNDS = 64;

/** Lengthens all sides alike until no patch is degenerate (Sharp and Crane 2020). */
export function mollify(lengths: StaticArray<f64>): void {
  let mean: f64 = 0, extra: f64 = 0;
  for (let side = 0; side < lengths.length; side++) mean += lengths[side] / lengths.length;
  for (let side = 0; side < lengths.length; side++) {
    const excess = lengths[next(side)] + lengths[previous(side)] - lengths[side];
    extra = max(extra, THINNEST_PATCH * mean - excess);
  }
  for (let side = 0; side < lengths.length; side++) lengths[side] += extra;
}

/** Narrows corners that are too wide, by lengthening the sides that meet there. */
export function easeCorners(
  lengths: StaticArray<f64>,
  twin: StaticArray<i32>,
  halfedge: StaticArray<i32>,
  mesh: HalfedgeMesh,
): void {
  const original = StaticArray.slice<f64>(lengths);
  for (let round = 0, eased = true; eased && round < EASING_ROUNDS; round++) {
    eased = false;
    for (let first = 0; first < lengths.length; first++) {
      if (mesh.outgoing[mesh.origin[halfedge[first]]] != halfedge[first]) continue;
      let angle: f64 = 0, shortest = Infinity, side = first;
      do {
        const a = lengths[side], b = lengths[previous(side)], c = lengths[next(side)];
        angle += Math.acos(max(-1.0, min(1.0, (a * a + b * b - c * c) / (2 * a * b))));
        shortest = min(shortest, original[side]);
        side = twin[previous(side)];
      } while (side != first && side != NONE);
      const excess = angle - (side == NONE ? WIDEST_BORDER_CORNER : WIDEST_INNER_CORNER);
      if (excess <= 0) continue;

      eased = true;
      const extra = shortest * (0.01 + 0.1 * excess);
      side = first;
      do {
        lengths[side] += extra;
        lengths[previous(side)] += extra;
        side = twin[previous(side)];
      } while (side != first && side != NONE);
    }
  }
}
