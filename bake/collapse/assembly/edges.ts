// Which faces of a soup meet along each edge, and how.

import { Buckets, filled, NONE } from "../../kernel/assembly/arrays.ts";
import { cross, dot, loadVec3, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { DisjointSets } from "./disjoint_sets.ts";
import { faceOf, next, previous } from "./halfedge_mesh.ts";

/** Faces whose normals have a lower cosine lie back to back. A warped quad's two sides still do. */
const FOLD_COSINE: f32 = -0.7;
/** Fewer crowded vertices together are a flap, such as scans have where a thin wall has collapsed. */
const LEAST_CROWD = 32;

export class Edges {
  /** Links the halfedges along each edge into a cycle. */
  same: StaticArray<i32>;
  /** For each vertex, whether it is in a web of edges with four faces or more: a doubled surface. */
  isCrowded: StaticArray<bool>;

  constructor(private positions: StaticArray<f32>, private origin: StaticArray<i32>, count: i32) {
    const vertexCount = positions.length / 3, same = new StaticArray<i32>(count);
    const isCrowded = new StaticArray<bool>(vertexCount), webs = new DisjointSets(vertexCount);
    this.same = same;
    this.isCrowded = isCrowded;
    for (let h = 0; h < count; h++) same[h] = min(origin[h], origin[next(h)]);
    const byLowEnd = new Buckets(same, count, vertexCount);
    const firstSlotTo = filled<i32>(vertexCount, NONE);
    for (let v = 0; v < vertexCount; v++) {
      for (let slot = byLowEnd.first[v]; slot < byLowEnd.first[v + 1]; slot++) {
        const h = byLowEnd.items[slot], highEnd = max(origin[h], origin[next(h)]);
        if (firstSlotTo[highEnd] < byLowEnd.first[v]) {
          firstSlotTo[highEnd] = slot;
          same[h] = h;
          continue;
        }
        const first = byLowEnd.items[firstSlotTo[highEnd]], last = same[first];
        if (last != first && same[last] != first) webs.unite(v, highEnd);
        same[h] = last;
        same[first] = h;
      }
    }
    for (let v = 0; v < vertexCount; v++) isCrowded[v] = webs.sizeOf(v) >= LEAST_CROWD;
  }

  /** The other halfedge of an edge that has just two, or NONE. */
  onlyOther(h: i32): i32 {
    const other = this.same[h];
    return other != h && this.same[other] == h ? other : NONE;
  }

  /** Whether two halfedges of an edge have faces with the same three vertices. */
  coincide(h: i32, other: i32): bool {
    return this.origin[previous(h)] == this.origin[previous(other)];
  }

  /** Whether as many faces run one way along an edge as the other, but not without the `dropped`. */
  wouldOpen(h: i32, dropped: StaticArray<bool>): bool {
    let before = 0, after = 0, other = h;
    do {
      const way = this.origin[other] == this.origin[h] ? 1 : -1;
      before += way;
      if (!dropped[faceOf(other)]) after += way;
      other = this.same[other];
    } while (other != h);
    return before == 0 && after != 0;
  }

  /** Whether another face lies on the back of the face of `h`. */
  hasBack(h: i32): bool {
    for (let other = this.same[h]; other != h; other = this.same[other]) {
      if (this.origin[other] != this.origin[h] && this.coincide(h, other)) return true;
    }
    return false;
  }

  /** Whether `h` is where a doubled sheet ends, and its front meets its back. */
  isRim(h: i32): bool {
    if (!this.touchesCrowd(h)) return false;
    const other = this.onlyOther(h);
    return other != NONE && this.origin[other] != this.origin[h] && this.touchesCrowd(other) &&
      this.cosine(h, other) < FOLD_COSINE;
  }

  /** Between the normals of two halfedges' faces. */
  cosine(h: i32, other: i32): f32 {
    return this.coincide(h, other) ? -1 : dot(this.normal(h), this.normal(other));
  }

  private touchesCrowd(h: i32): bool {
    const origin = this.origin, isCrowded = this.isCrowded;
    return isCrowded[origin[h]] || isCrowded[origin[next(h)]] || isCrowded[origin[previous(h)]];
  }

  private normal(h: i32): v128 {
    const positions = this.positions, origin = this.origin, from = loadVec3(positions, origin[h]);
    const edge = sub(loadVec3(positions, origin[next(h)]), from);
    return normalize(cross(edge, sub(loadVec3(positions, origin[previous(h)]), from)));
  }
}
