// The wedges of uvs, colours, tangents and materials. Each remembers a vertex of the source that is
// near it, on its own side of every seam. Its values are looked up from there at the end.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { gathered } from "../../kernel/assembly/arrays.ts";
import type { Atlas } from "./atlas.ts";
import type { Grouping } from "./grouping.ts";
import { squaredGap } from "../../kernel/assembly/projection.ts";
import type { Remainder } from "./remainder.ts";
import { Wedges } from "./wedges.ts";

export class Charts extends Wedges {
  constructor(
    mesh: HalfedgeMesh,
    start: Grouping,
    public atlas: Atlas,
    /** For each wedge, a vertex of the atlas. */
    public seeds: StaticArray<i32>,
  ) {
    super(mesh, start);
  }

  /** For the mesh that the atlas was made of. */
  static of(mesh: HalfedgeMesh, atlas: Atlas): Charts {
    const seeds = new StaticArray<i32>(atlas.wedges.count);
    for (let wedge = 0; wedge < seeds.length; wedge++) seeds[wedge] = wedge;
    return new Charts(mesh, atlas.wedges, atlas, seeds);
  }

  copiedTo(remainder: Remainder, copy: HalfedgeMesh): Charts {
    const start = this.regrouped(remainder, copy);
    return new Charts(copy, start, this.atlas, gathered<i32>(this.seeds, start.keys.toArray(), 1));
  }

  protected override absorb(into: i32, from: i32, place: v128): void {
    const atlas = this.atlas, ours = this.seeds[into], theirs = this.seeds[from];
    const isNearer = squaredGap(atlas.position(theirs), place) <
      squaredGap(atlas.position(ours), place);
    this.seeds[into] = select(theirs, ours, isNearer);
  }
}
