// The wedges of normals. Each keeps the sum of the source's normals over the area that it stands
// for: one sample of a scan's normals would be mostly noise.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { gathered } from "../../kernel/assembly/arrays.ts";
import { add, addScaled, dot, length, loadVec3, normalize } from "../../kernel/assembly/vec3.ts";
import { Grouping } from "./grouping.ts";
import type { Remainder } from "./remainder.ts";
import { Wedges } from "./wedges.ts";

/** A normal that is further than this from its faces' belongs to detail that has gone. */
const LEAST_COSINE: f32 = 0.5;

export class Shades extends Wedges {
  constructor(mesh: HalfedgeMesh, start: Grouping, private sums: StaticArray<v128>) {
    super(mesh, start);
  }

  /** `corners` has each corner's place in `normals`, and gives up its memory. */
  static of(mesh: HalfedgeMesh, corners: StaticArray<i32>, normals: StaticArray<f32>): Shades {
    const start = new Grouping(mesh, corners, normals, 3, null);
    const sums = new StaticArray<v128>(start.count);
    for (let face = 0; face < mesh.faceCount; face++) {
      const area = length(mesh.areaVector(face));
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const wedge = start.ofCorner[h];
        sums[wedge] = addScaled(sums[wedge], loadVec3(normals, start.keys.at(wedge)), area);
      }
    }
    return new Shades(mesh, start, sums);
  }

  copiedTo(remainder: Remainder, copy: HalfedgeMesh): Shades {
    const start = this.regrouped(remainder, copy);
    return new Shades(copy, start, gathered<v128>(this.sums, start.keys.toArray(), 1));
  }

  /** A unit normal for each wedge, of a mesh that has had no collapse. */
  normals(): StaticArray<v128> {
    const mesh = this.mesh, wedges = this.start.ofCorner, count = this.start.count;
    const normals = new StaticArray<v128>(count), faces = new StaticArray<i32>(count);
    for (let face = 0; face < mesh.faceCount; face++) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        normals[wedges[h]] = add(normals[wedges[h]], mesh.areaVector(face));
        faces[wedges[h]]++;
      }
    }
    const isFacet = new StaticArray<bool>(count);
    for (let h = 0; h < wedges.length; h += 3) {
      const a = wedges[h], b = wedges[h + 1], c = wedges[h + 2];
      if (faces[a] + faces[b] + faces[c] == 3) isFacet[a] = isFacet[b] = isFacet[c] = true;
    }
    for (let wedge = 0; wedge < count; wedge++) {
      const own = normalize(normals[wedge]), mean = normalize(this.sums[wedge]);
      const isStale = isFacet[wedge] || dot(own, mean) < LEAST_COSINE;
      normals[wedge] = isStale && dot(own, own) > 0 ? own : mean;
    }
    return normals;
  }

  protected override absorb(into: i32, from: i32, _place: v128): void {
    this.sums[into] = add(this.sums[into], this.sums[from]);
  }
}
