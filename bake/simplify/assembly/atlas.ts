// The source, cut open along its seams: its vertices are the wedges of uvs, colours and materials.

import { faceOf } from "../../collapse/assembly/halfedge_mesh.ts";
import { Buckets, List } from "../../kernel/assembly/arrays.ts";
import { dot, loadVec3, vec3 } from "../../kernel/assembly/vec3.ts";
import type { Grouping } from "./grouping.ts";
import { blend, nearestWeights, squaredGap } from "../../kernel/assembly/projection.ts";

/** A search goes on through vertices up to this much further, squared, than the nearest so far. */
const DETOUR: f32 = 2;

export class Atlas {
  /** `rows` has `width` values for each vertex of the source, whose `positions` these are. */
  constructor(
    public wedges: Grouping,
    private positions: StaticArray<f32>,
    private rows: StaticArray<f32>,
    public width: i32,
  ) {}

  @inline
  position(wedge: i32): v128 {
    return loadVec3(this.positions, this.wedges.keys.at(wedge));
  }

  @inline
  valueAt(corner: i32, column: i32): f32 {
    return this.rows[this.wedges.keys.at(this.wedges.ofCorner[corner]) * this.width + column];
  }
}

/** Reads an atlas at the point nearest to a place, among those that lie behind no seam. */
export class AtlasReader {
  private corners: Buckets;
  /** For each wedge, the last search that came to it. */
  private visits: StaticArray<i32>;
  private search: i32 = 0;
  private waiting: List<i32> = new List<i32>();
  private face: i32 = 0;
  private weights: v128 = f32x4.splat(0);

  constructor(private atlas: Atlas) {
    const wedges = atlas.wedges;
    this.corners = new Buckets(wedges.ofCorner, wedges.ofCorner.length, wedges.count);
    this.visits = new StaticArray<i32>(wedges.count);
  }

  /** Finds the point, from a wedge that is not far from it. */
  seek(place: v128, seed: i32): void {
    const atlas = this.atlas, corners = this.corners, wedges = atlas.wedges.ofCorner;
    const waiting = this.waiting, search = ++this.search, start = this.descend(place, seed);
    const reach = DETOUR * squaredGap(atlas.position(start), place);
    let least: f32 = Infinity;
    waiting.length = 0;
    waiting.push(start);
    this.visits[start] = search;
    for (let i = 0; i < waiting.length; i++) {
      const wedge = waiting.at(i);
      for (let j = corners.first[wedge]; j < corners.first[wedge + 1]; j++) {
        const first = 3 * faceOf(corners.items[j]), a = atlas.position(wedges[first]);
        const b = atlas.position(wedges[first + 1]), c = atlas.position(wedges[first + 2]);
        const weights = nearestWeights(place, a, b, c);
        const gap = squaredGap(blend(weights, a, b, c), place);
        if (gap < least) {
          least = gap;
          this.face = faceOf(first);
          this.weights = weights;
        }
        for (let h = first; h < first + 3; h++) {
          const other = wedges[h];
          if (this.visits[other] == search) continue;
          this.visits[other] = search;
          if (squaredGap(atlas.position(other), place) < reach) waiting.push(other);
        }
      }
    }
  }

  /** A value at the point that was found last. */
  read(column: i32): f32 {
    const atlas = this.atlas, first = 3 * this.face, a = atlas.valueAt(first, column);
    const b = atlas.valueAt(first + 1, column), c = atlas.valueAt(first + 2, column);
    return a == b && b == c ? a : dot(this.weights, vec3(a, b, c));
  }

  /** Steps from wedge to wedge while that comes nearer. */
  private descend(place: v128, seed: i32): i32 {
    const atlas = this.atlas, corners = this.corners, wedges = atlas.wedges.ofCorner;
    let least = squaredGap(atlas.position(seed), place), nearest = seed, from: i32;
    do {
      from = nearest;
      for (let j = corners.first[from]; j < corners.first[from + 1]; j++) {
        const first = 3 * faceOf(corners.items[j]);
        for (let h = first; h < first + 3; h++) {
          const gap = squaredGap(atlas.position(wedges[h]), place);
          nearest = select(wedges[h], nearest, gap < least);
          least = min(least, gap);
        }
      }
    } while (nearest != from);
    return nearest;
  }
}
