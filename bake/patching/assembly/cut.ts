// Cuts each face into the convex polygons that it shares with patches. It follows the crossings'
// order alone, with no geometry, so neighbouring faces and patches always agree.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import type { Crossings } from "./crossings.ts";
import { faceOf, next } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Layout } from "./layout.ts";
import type { SideNodes } from "./side_nodes.ts";

export class Cutter {
  /** For each triangle of the result: three nodes, its patch and its face. */
  nodes: List<i32>;
  patch: List<i32>;
  face: List<i32>;
  /** The stops round the face in hand: the node, the patch beyond it, the side left at it. */
  private stopNode: List<i32> = new List<i32>();
  private stopPatch: List<i32> = new List<i32>();
  private stopSide: List<i32> = new List<i32>();
  private isDone: List<bool> = new List<bool>();
  private polygon: List<i32> = new List<i32>();

  constructor(private layout: Layout, private crossings: Crossings, private sides: SideNodes) {
    const expected = layout.mesh.faceCount + 2 * crossings.side.length;
    this.nodes = new List<i32>(3 * expected);
    this.patch = new List<i32>(expected);
    this.face = new List<i32>(expected);
  }

  /** Returns NONE, or a face whose crossings contradict each other. */
  run(): i32 {
    for (let face = 0; face < this.layout.mesh.faceCount; face++) {
      this.listStops(face);
      for (let stop = 0; stop < this.stopNode.length; stop++) {
        if (this.isDone.at(stop)) continue;
        if (!this.tracePolygon(stop)) return face;
        for (let i = 2; i < this.polygon.length; i++) {
          this.nodes.push(this.polygon.at(0));
          this.nodes.push(this.polygon.at(i - 1));
          this.nodes.push(this.polygon.at(i));
          this.patch.push(this.stopPatch.at(stop));
          this.face.push(face);
        }
      }
    }
    return NONE;
  }

  private listStops(face: i32): void {
    const mesh = this.layout.mesh, crossings = this.crossings, across = this.layout.domain.twin;
    this.stopNode.length = 0;
    this.stopPatch.length = 0;
    this.stopSide.length = 0;
    this.isDone.length = 0;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      this.addStop(mesh.origin[h], crossings.startPatch[h], NONE);
      const isForward = crossings.first[h] != NONE || mesh.twin[h] == NONE;
      const followed = isForward ? h : mesh.twin[h];
      for (let i = 0, count = crossings.count(followed); i < count; i++) {
        const c = crossings.first[followed] + (isForward ? i : count - 1 - i);
        const left = isForward ? crossings.side.at(c) : across[crossings.side.at(c)];
        this.addStop(mesh.vertexCount + c, faceOf(across[left]), left);
      }
    }
  }

  private addStop(node: i32, patch: i32, side: i32): void {
    this.stopNode.push(node);
    this.stopPatch.push(patch);
    this.stopSide.push(side);
    this.isDone.push(false);
  }

  /** Goes round the face while it is in the patch, and round the patch while it is in the face. */
  private tracePolygon(first: i32): bool {
    const patch = this.stopPatch.at(first);
    this.polygon.length = 0;
    let stop = first;
    do {
      if (stop == NONE || this.isDone.at(stop) || this.stopPatch.at(stop) != patch) return false;
      this.isDone.values[stop] = true;
      this.polygon.push(this.stopNode.at(stop));
      stop = this.resume(stop + 1 == this.stopNode.length ? 0 : stop + 1, patch);
    } while (stop != first);
    return true;
  }

  /** The stop from which the polygon next follows the face, once that has led it to `stop`. */
  private resume(stop: i32, patch: i32): i32 {
    const corners = this.layout.cornerVertex, node = this.stopNode.at(stop);
    const side = this.stopSide.at(stop);
    if (side != NONE) {
      this.polygon.push(node);
      const place = this.sides.placeOf(side, node - this.layout.mesh.vertexCount) + 1;
      if (place < this.sides.count(side)) return this.find(this.sides.nodeAt(side, place));
      const corner = this.find(corners[next(side)]);
      if (corner == NONE || this.stopPatch.at(corner) == patch) return corner;
      return this.leaveCorner(next(side));
    }
    // At a sharp corner a face may wrap right round, and be in one patch on both sides of a side.
    for (let side = 3 * patch; side < 3 * patch + 3; side++) {
      if (corners[side] == node) return this.leaveCorner(side);
    }
    return stop;
  }

  /** At the corner where `side` starts: along the side if it runs through the face. */
  private leaveCorner(side: i32): i32 {
    const corner = this.layout.cornerVertex[side];
    const isCrossed = this.layout.domain.twin[side] != NONE && this.sides.count(side) > 0;
    const crossing = isCrossed ? this.find(this.sides.nodeAt(side, 0)) : NONE;
    if (crossing == NONE) return this.find(corner);
    this.polygon.push(corner);
    return crossing;
  }

  private find(node: i32): i32 {
    for (let stop = 0; stop < this.stopNode.length; stop++) {
      if (this.stopNode.at(stop) == node) return stop;
    }
    return NONE;
  }
}
