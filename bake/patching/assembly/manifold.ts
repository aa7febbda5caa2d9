// Turns any welded triangle soup into an oriented manifold: repairs mixed winding, and cuts
// non-manifold edges and vertices apart. Faces at a non-manifold edge are paired off, not left
// open, so a closed surface stays closed.

import { Buckets, filled, List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import { faceOf, HalfedgeMesh, next, previous } from "./halfedge_mesh.ts";
import { beginScratch, endScratch } from "./scratch.ts";
import { spatialOrder } from "./spatial_order.ts";

export class Soup {
  origin: StaticArray<i32>;
  sourceFace: StaticArray<i32>;
  faceCount: i32 = 0;
  /** How many faces had to be turned over to agree with their neighbours. */
  flippedCount: i32 = 0;
  /** For each vertex of the manifold, the input vertex that it is a copy of. */
  sourceVertex!: StaticArray<i32>;

  /** Drops the faces that repeat a vertex. The memory of `indices` goes to the manifold. */
  constructor(private positions: StaticArray<f32>, private indices: StaticArray<i32>) {
    this.origin = new StaticArray<i32>(indices.length);
    this.sourceFace = new StaticArray<i32>(indices.length / 3);
    const scratch = beginScratch();
    const order = spatialOrder(positions, indices);
    for (let face = 0; face < order.length; face++) {
      const i = 3 * order[face];
      const a = indices[i], b = indices[i + 1], c = indices[i + 2];
      if (a == b || b == c || c == a) continue;
      const h = 3 * this.faceCount;
      this.origin[h] = a;
      this.origin[h + 1] = b;
      this.origin[h + 2] = c;
      this.sourceFace[this.faceCount++] = order[face];
    }
    endScratch(scratch);
  }

  toManifold(): HalfedgeMesh {
    const twin = filled<i32>(3 * this.faceCount, NONE), scratch = beginScratch();
    let sameEdge = this.linkEdges();
    const sheet = this.orient(sameEdge);
    if (this.flippedCount > 0) sameEdge = this.linkEdges();
    // Own sheet first, so that parts that only touch stay separate.
    this.pair(twin, sameEdge, sheet);
    this.pair(twin, sameEdge, null);
    endScratch(scratch);
    return this.separateFans(twin);
  }

  /** Links the halfedges along each edge into a cycle. */
  private linkEdges(): StaticArray<i32> {
    const origin = this.origin, count = 3 * this.faceCount;
    const vertexCount = this.positions.length / 3;
    const sameEdge = new StaticArray<i32>(count);
    for (let h = 0; h < count; h++) sameEdge[h] = min(origin[h], origin[next(h)]);
    const byLowEnd = new Buckets(sameEdge, count, vertexCount);
    const firstSlotTo = filled<i32>(vertexCount, NONE);
    for (let v = 0; v < vertexCount; v++) {
      for (let slot = byLowEnd.first[v]; slot < byLowEnd.first[v + 1]; slot++) {
        const h = byLowEnd.items[slot], highEnd = max(origin[h], origin[next(h)]);
        if (firstSlotTo[highEnd] < byLowEnd.first[v]) {
          firstSlotTo[highEnd] = slot;
          sameEdge[h] = h;
        } else {
          const first = byLowEnd.items[firstSlotTo[highEnd]];
          sameEdge[h] = sameEdge[first];
          sameEdge[first] = h;
        }
      }
    }
    return sameEdge;
  }

  /**
   * Winds each sheet (faces joined by two-face edges) as most of it is wound. Returns the sheets.
   */
  private orient(sameEdge: StaticArray<i32>): StaticArray<i32> {
    const origin = this.origin;
    const sheet = filled<i32>(this.faceCount, NONE);
    const disagrees = new StaticArray<bool>(this.faceCount);
    const queue = new List<i32>(this.faceCount);
    for (let seed = 0; seed < this.faceCount; seed++) {
      if (sheet[seed] != NONE) continue;
      sheet[seed] = seed;
      queue.length = 0;
      queue.push(seed);
      let disagreeing = 0;
      for (let i = 0; i < queue.length; i++) {
        const face = queue.at(i);
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          const other = sameEdge[h], neighbor = faceOf(other);
          if (sameEdge[other] != h || sheet[neighbor] != NONE) continue;
          sheet[neighbor] = seed;
          disagrees[neighbor] = disagrees[face] != (origin[other] == origin[h]);
          disagreeing += i32(disagrees[neighbor]);
          queue.push(neighbor);
        }
      }
      const majority = 2 * disagreeing > queue.length;
      for (let i = 0; i < queue.length; i++) {
        if (disagrees[queue.at(i)] != majority) this.flip(queue.at(i));
      }
    }
    return sheet;
  }

  private flip(face: i32): void {
    const second = this.origin[3 * face + 1];
    this.origin[3 * face + 1] = this.origin[3 * face + 2];
    this.origin[3 * face + 2] = second;
    this.flippedCount++;
  }

  private pair(
    twin: StaticArray<i32>,
    sameEdge: StaticArray<i32>,
    sheet: StaticArray<i32> | null,
  ): void {
    for (let h = 0; h < twin.length; h++) {
      for (let other = sameEdge[h]; other != h && twin[h] == NONE; other = sameEdge[other]) {
        if (twin[other] != NONE || this.origin[other] == this.origin[h]) continue;
        if (sheet && sheet[faceOf(h)] != sheet[faceOf(other)]) continue;
        twin[h] = other;
        twin[other] = h;
      }
    }
  }

  /** Gives each fan of faces a vertex of its own. */
  private separateFans(twin: StaticArray<i32>): HalfedgeMesh {
    const origin = this.indices.fill(NONE);
    const welded = new List<i32>(this.positions.length / 3);
    for (let first = 0; first < twin.length; first++) {
      if (origin[first] != NONE) continue;
      for (let h = first; h != NONE && origin[h] == NONE; h = twin[previous(h)]) {
        origin[h] = welded.length;
      }
      for (let h = twin[first]; h != NONE && origin[next(h)] == NONE; h = twin[next(h)]) {
        origin[next(h)] = welded.length;
      }
      welded.push(this.origin[first]);
    }
    const positions = new StaticArray<f32>(3 * welded.length);
    this.sourceVertex = resized<i32>(welded.values, welded.length);
    for (let v = 0; v < welded.length; v++) {
      storeVec3(positions, v, loadVec3(this.positions, welded.at(v)));
    }
    const faceCount = this.faceCount;
    return new HalfedgeMesh(welded.length, faceCount, positions, origin, twin, this.sourceFace);
  }
}
