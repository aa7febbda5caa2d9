// A part, a hole or a handle needs some faces however small it is, and scans have hundreds. While
// they would take too much of the budget, collapses may drop parts, close holes and cut handles.

import { DisjointSets } from "../../collapse/assembly/disjoint_sets.ts";
import {
  faceOf,
  type HalfedgeMesh,
  next,
  previous,
} from "../../collapse/assembly/halfedge_mesh.ts";
import { Obstacle } from "../../collapse/assembly/link.ts";
import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";

/** About the fewest faces that each needs. */
const PART_FACES = 4, HOLE_FACES = 5, HANDLE_FACES = 10;
/** They may take this many faces, or this share of the budget. */
const FREE_FACES = 32, BUDGET_SHARE: f64 = 1.0 / 16;
/** A loop whose sides do not meet within this many faces is taken for a neck, for now. */
const MOST_SEARCHED = 512;

export class Topology {
  parts: i32 = 0;
  holes: i32 = 0;
  handles: i32 = 0;
  /** A part that is dropped may have been far from all else. */
  keepsParts: bool = false;
  private allowance: i32 = i32.MAX_VALUE;
  /** Where the search for an unused vertex number goes on. */
  private spare: i32 = 0;
  private searches: i32 = 0;
  private reached: StaticArray<i32> = new StaticArray<i32>(0);
  private queue: List<i32> = new List<i32>();

  constructor(private mesh: HalfedgeMesh) {
    const scratch = beginScratch(), vertexCount = mesh.vertexCount;
    const parts = new DisjointSets(vertexCount), holes = new DisjointSets(vertexCount);
    let borderEdges = 0;
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      if (mesh.twin[h] < h) parts.unite(mesh.origin[h], mesh.target(h));
      if (mesh.twin[h] != NONE) continue;
      holes.unite(mesh.origin[h], mesh.target(h));
      borderEdges++;
    }
    for (let v = 0; v < vertexCount; v++) {
      this.parts += i32(parts.rootOf(v) == v);
      this.holes += i32(mesh.isBorder(v) && holes.rootOf(v) == v);
    }
    endScratch(scratch);
    const euler = vertexCount - (3 * mesh.faceCount + borderEdges) / 2 + mesh.faceCount;
    this.handles = (2 * this.parts - this.holes - euler) / 2;
  }

  /** Whether the parts, holes and handles need more faces than they are allowed. */
  get isCrowding(): bool {
    const burden = PART_FACES * this.parts + HOLE_FACES * this.holes + HANDLE_FACES * this.handles;
    return burden > this.allowance;
  }

  /** Returns whether that allows collapses that were not. */
  aimAt(targetFaces: i32): bool {
    const wasCrowding = this.isCrowding;
    this.allowance = max(FREE_FACES, i32(BUDGET_SHARE * targetFaces));
    return this.isCrowding && !wasCrowding;
  }

  /** Whether `v` can go along `edge` in spite of an obstacle. A loop's last corner is `third`. */
  mayOvercome(obstacle: Obstacle, edge: i32, v: i32, third: i32): bool {
    if (obstacle == Obstacle.Tangle) return false;
    if (obstacle == Obstacle.LastFaces) return this.parts > 1 && !this.keepsParts;
    const mesh = this.mesh, kept = mesh.otherEnd(edge, v);
    if (mesh.twin[edge] == NONE) return this.closesHole(edge, third);
    if (this.handles == 0 || mesh.isBorder(kept) || mesh.isBorder(third)) return false;
    return this.findSpare() && this.goesRoundHandle(edge, v, kept, third);
  }

  /** Drops the part that `edge` is on, which is a triangle, a pillow or a tetrahedron. */
  dropPart(edge: i32): void {
    const mesh = this.mesh, first = 3 * faceOf(edge);
    if (mesh.twin[edge] == NONE) this.holes--;
    this.parts--;
    mesh.drop(faceOf(edge));
    for (let h = first; h < first + 3; h++) {
      if (mesh.twin[h] != NONE) mesh.drop(faceOf(mesh.twin[h]));
    }
  }

  /** Collapses an edge of a loop, whose other two edges then close on each other. */
  collapseLoop(edge: i32, v: i32, third: i32, moved: List<i32>): void {
    const mesh = this.mesh, twin = mesh.twin, kept = mesh.otherEnd(edge, v);
    if (twin[edge] == NONE) {
      const leaving = mesh.outgoing[mesh.target(edge)], coming = mesh.outgoing[third];
      mesh.collapse(edge, v);
      join(twin, leaving, coming);
      mesh.adopt(kept, leaving);
      mesh.adopt(third, coming);
      this.holes--;
      return;
    }
    const ours = this.between(kept, third), theirs = this.between(v, third);
    const oursBack = twin[ours], theirsBack = twin[theirs], copy = this.spare;
    mesh.collapse(edge, v);
    join(twin, ours, theirsBack);
    join(twin, theirs, oursBack);
    mesh.adopt(kept, ours);
    mesh.adopt(third, theirsBack);
    mesh.adopt(v, theirs);
    mesh.adopt(copy, oursBack);
    moved.push(v);
    moved.push(third);
    moved.push(copy);
    this.handles--;
  }

  private closesHole(edge: i32, third: i32): bool {
    const mesh = this.mesh, leaving = mesh.outgoing[mesh.target(edge)];
    if (mesh.target(leaving) != third) return false;
    if (mesh.target(mesh.outgoing[third]) != mesh.origin[edge]) return false;
    // With two faces round the third corner, they would end up back to back.
    const second = mesh.twin[previous(mesh.outgoing[third])];
    return second != NONE && mesh.twin[previous(second)] != NONE;
  }

  private findSpare(): bool {
    const mesh = this.mesh;
    for (let tries = 0; tries < mesh.vertexCount; tries++) {
      if (mesh.isGone[this.spare]) return true;
      this.spare = (this.spare + 1) % mesh.vertexCount;
    }
    return false;
  }

  private between(from: i32, to: i32): i32 {
    const mesh = this.mesh, first = mesh.outgoing[from];
    let h = first;
    while (mesh.target(h) != to) h = mesh.around(h, first);
    return h;
  }

  /** Floods from both sides of the loop. Round a neck one flood dries up, and they never meet. */
  private goesRoundHandle(edge: i32, a: i32, b: i32, c: i32): bool {
    const mesh = this.mesh, queue = this.queue;
    if (this.reached.length == 0) this.reached = new StaticArray<i32>(mesh.faceCount);
    const reached = this.reached, left = this.searches += 2;
    queue.length = 0;
    queue.push(faceOf(edge));
    queue.push(faceOf(mesh.twin[edge]));
    reached[queue.at(0)] = left;
    reached[queue.at(1)] = left + 1;
    let leftWaiting = 1;
    for (let i = 0; i < MOST_SEARCHED && leftWaiting > 0 && leftWaiting < queue.length - i; i++) {
      const face = queue.at(i), side = reached[face];
      leftWaiting -= i32(side == left);
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const from = mesh.origin[h], to = mesh.origin[next(h)], other = mesh.twin[h];
        const isOnLoop = (from == a || from == b || from == c) && (to == a || to == b || to == c);
        if (isOnLoop || other == NONE || reached[faceOf(other)] == side) continue;
        if (reached[faceOf(other)] >= left) return true;
        reached[faceOf(other)] = side;
        leftWaiting += i32(side == left);
        queue.push(faceOf(other));
      }
    }
    return false;
  }
}

/**
 * Where two edges join the same two vertices, as pairing leaves them at some non-manifold edges, no
 * collapse can pass. Crossing their twins parts them. Returns whether the fans must be found anew.
 */
export function partDoubleEdges(mesh: HalfedgeMesh): bool {
  const scratch = beginScratch(), twin = mesh.twin;
  const lastTo = new StaticArray<i32>(mesh.vertexCount).fill(NONE);
  const isChanged = new StaticArray<bool>(mesh.vertexCount);
  let hasChanged = false;
  for (let v = 0; v < mesh.vertexCount; v++) {
    const first = mesh.outgoing[v];
    for (let h = first; h != NONE && !isChanged[v]; h = mesh.around(h, first)) {
      const to = mesh.target(h), other = lastTo[to];
      lastTo[to] = h;
      if (other == NONE || mesh.origin[other] != v || isChanged[to]) continue;
      const back = twin[h], otherBack = twin[other];
      join(twin, h, otherBack);
      join(twin, other, back);
      hasChanged = isChanged[v] = isChanged[to] = true;
    }
  }
  endScratch(scratch);
  return hasChanged;
}

function join(twin: StaticArray<i32>, h: i32, other: i32): void {
  if (h != NONE) twin[h] = other;
  if (other != NONE) twin[other] = h;
}
