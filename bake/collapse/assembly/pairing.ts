// Makes twins of the halfedges that run opposite ways along an edge. Where there is a choice, faces
// of one sheet go together, so that parts that only touch stay separate; and then those that bend
// least, which peels a surface that is doubled back to back into its two layers.

import { NONE } from "../../kernel/assembly/arrays.ts";
import type { Edges } from "./edges.ts";
import { faceOf } from "./halfedge_mesh.ts";

/** More than any two cosines differ by. */
const SAME_SHEET_MERIT: f32 = 4;

export class Pairing {
  constructor(
    private edges: Edges,
    private origin: StaticArray<i32>,
    private sheet: StaticArray<i32>,
    private twin: StaticArray<i32>,
  ) {}

  /** Fills in `twin`. The rim of a doubled sheet stays open, so that it is kept as a border is. */
  run(): void {
    const edges = this.edges, twin = this.twin;
    for (let h = 0; h < twin.length; h++) {
      if (twin[h] != NONE) continue;
      const other = edges.onlyOther(h);
      if (other == NONE) {
        while (twin[h] == NONE && this.pairBestFrom(h));
      } else if (this.origin[other] != this.origin[h] && !edges.isRim(h)) {
        this.join(h, other);
      }
    }
  }

  /** Follows best partners from `h` until two prefer each other. Returns whether it had any. */
  private pairBestFrom(h: i32): bool {
    let partner = this.bestFor(h);
    if (partner == NONE) return false;
    let rival = this.bestFor(partner);
    while (this.merit(partner, rival) > this.merit(h, partner)) {
      h = partner;
      partner = rival;
      rival = this.bestFor(partner);
    }
    this.join(h, partner);
    return true;
  }

  private bestFor(h: i32): i32 {
    const same = this.edges.same;
    let best = NONE, most: f32 = 0;
    for (let other = same[h]; other != h; other = same[other]) {
      if (this.twin[other] != NONE || this.origin[other] == this.origin[h]) continue;
      const merit = this.merit(h, other);
      if (best != NONE && merit <= most) continue;
      best = other;
      most = merit;
    }
    return best;
  }

  private merit(h: i32, other: i32): f32 {
    const isOneSheet = this.sheet[faceOf(h)] == this.sheet[faceOf(other)];
    return this.edges.cosine(h, other) + (isOneSheet ? SAME_SHEET_MERIT : 0);
  }

  private join(h: i32, other: i32): void {
    this.twin[h] = other;
    this.twin[other] = h;
  }
}
