// Turns any welded triangle soup into an oriented manifold: drops duplicate faces, repairs mixed
// winding, and cuts non-manifold edges and vertices apart. Faces at a non-manifold edge are paired
// off, not left open, so a closed surface stays closed.

import { filled, List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import { Edges } from "./edges.ts";
import { faceOf, HalfedgeMesh, next, previous } from "./halfedge_mesh.ts";
import { Pairing } from "./pairing.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";
import { spatialOrder } from "./spatial_order.ts";

export class Soup {
  origin: StaticArray<i32>;
  sourceFace: StaticArray<i32>;
  faceCount: i32 = 0;
  /** Whether some faces are wound against their neighbours. */
  hasMixedWinding: bool = false;
  /** For each face: whether it is among those, and whether it is on a border with a bare back. */
  isContrary: StaticArray<bool>;
  isOnOpening: StaticArray<bool>;
  /** For each face, whether it may be one layer of a doubled surface. */
  isCrowded: StaticArray<bool>;
  /** For each vertex of the manifold, the input vertex that it is a copy of. */
  sourceVertex!: StaticArray<i32>;

  /** Drops the faces that repeat a vertex. The memory of `indices` goes to the manifold. */
  constructor(private positions: StaticArray<f32>, private indices: StaticArray<i32>) {
    this.origin = new StaticArray<i32>(indices.length);
    this.sourceFace = new StaticArray<i32>(indices.length / 3);
    this.isContrary = new StaticArray<bool>(indices.length / 3);
    this.isOnOpening = new StaticArray<bool>(indices.length / 3);
    this.isCrowded = new StaticArray<bool>(indices.length / 3);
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

  /** With `keepsWinding`, faces that disagree are cut apart and not turned over. */
  toManifold(keepsWinding: bool): HalfedgeMesh {
    const scratch = beginScratch();
    this.dropDuplicates();
    endScratch(scratch);
    const twin = filled<i32>(3 * this.faceCount, NONE), pairingScratch = beginScratch();
    let edges = this.linkEdges();
    const sheet = this.findSheets(edges);
    if (this.hasMixedWinding && !keepsWinding) {
      for (let face = 0; face < this.faceCount; face++) if (this.isContrary[face]) this.flip(face);
      edges = this.linkEdges();
    }
    new Pairing(edges, this.origin, sheet, twin).run();
    for (let h = 0; h < twin.length; h++) {
      if (edges.isCrowded[this.origin[h]]) this.isCrowded[faceOf(h)] = true;
      if (twin[h] != NONE || edges.isRim(h) || edges.hasBack(h)) continue;
      this.isOnOpening[faceOf(h)] = true;
    }
    endScratch(pairingScratch);
    return this.separateFans(twin);
  }

  private linkEdges(): Edges {
    return new Edges(this.positions, this.origin, 3 * this.faceCount);
  }

  /**
   * Of faces that are alike, the file's first stays: the depth test would show that one. So does
   * any that a closed surface needs, where it touches itself.
   */
  private dropDuplicates(): void {
    const edges = this.linkEdges(), origin = this.origin, sourceFace = this.sourceFace;
    const isDuplicate = new StaticArray<bool>(this.faceCount);
    for (let face = 0; face < this.faceCount; face++) {
      const h = 3 * face;
      for (let other = edges.same[h]; other != h && !isDuplicate[face]; other = edges.same[other]) {
        isDuplicate[face] = origin[other] == origin[h] && edges.coincide(h, other) &&
          sourceFace[faceOf(other)] < sourceFace[face];
      }
    }
    const isNeeded = new StaticArray<bool>(this.faceCount);
    for (let h = 0; h < 3 * this.faceCount; h++) {
      if (isDuplicate[faceOf(h)] && edges.wouldOpen(h, isDuplicate)) isNeeded[faceOf(h)] = true;
    }
    this.faceCount = 0;
    for (let face = 0; face < isDuplicate.length; face++) {
      if (isDuplicate[face] && !isNeeded[face]) continue;
      for (let k = 0; k < 3; k++) origin[3 * this.faceCount + k] = origin[3 * face + k];
      sourceFace[this.faceCount++] = sourceFace[face];
    }
  }

  /**
   * For each face, its sheet: the faces joined to it by two-face edges. Those that are wound
   * against most of their sheet become contrary.
   */
  private findSheets(edges: Edges): StaticArray<i32> {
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
          const other = edges.onlyOther(h), neighbor = faceOf(other);
          if (other == NONE || sheet[neighbor] != NONE || edges.isRim(h)) continue;
          sheet[neighbor] = seed;
          disagrees[neighbor] = disagrees[face] != (origin[other] == origin[h]);
          disagreeing += i32(disagrees[neighbor]);
          queue.push(neighbor);
        }
      }
      const majority = 2 * disagreeing > queue.length;
      for (let i = 0; i < queue.length; i++) {
        this.isContrary[queue.at(i)] = disagrees[queue.at(i)] != majority;
      }
      if (disagreeing > 0) this.hasMixedWinding = true;
    }
    return sheet;
  }

  private flip(face: i32): void {
    const second = this.origin[3 * face + 1];
    this.origin[3 * face + 1] = this.origin[3 * face + 2];
    this.origin[3 * face + 2] = second;
  }

  /** Gives each fan of faces a vertex of its own. */
  separateFans(twin: StaticArray<i32>): HalfedgeMesh {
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
