// Half-edge collapses in passes: each pass takes the cheapest share of the vertices, no two of them
// neighbours, in memory order. That is far kinder to the cache than one heap.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { CollapseCost } from "./collapse_cost.ts";
import { type HalfedgeMesh, previous } from "./halfedge_mesh.ts";
import { Witnesses } from "./witnesses.ts";

/** The last passes shape the base mesh, so they are choosier. */
const EARLY_SHARE: f64 = 1.0 / 3;
const LATE_SHARE: f64 = 1.0 / 16;
const LATE_FACES_PER_PATCH = 16;

/** Costs are ranked by the leading bits of their single-precision form. */
const RANK_SHIFT = 18;
const RANKS = 1 << (31 - RANK_SHIFT);

/** The collapses that were made, in order. */
export class History {
  edges: List<i32>;
  vertices: List<i32>;

  constructor(capacity: i32) {
    this.edges = new List<i32>(capacity);
    this.vertices = new List<i32>(capacity);
  }
}

export class Decimator {
  history: History;
  private cost: CollapseCost;
  private witnesses: Witnesses | null = null;
  private faceCount: i32;
  private candidates: List<i32>;
  private bestEdge: StaticArray<i32>;
  private rank: StaticArray<u16>;
  private isStale: StaticArray<bool>;
  private isGone: StaticArray<bool>;
  private histogram: StaticArray<i32> = new StaticArray<i32>(RANKS);

  constructor(private mesh: HalfedgeMesh, guide: StaticArray<f32>, isPinned: StaticArray<bool>) {
    const count = mesh.vertexCount;
    this.history = new History(count);
    this.cost = new CollapseCost(mesh, guide);
    this.faceCount = mesh.faceCount;
    this.candidates = new List<i32>(count);
    this.bestEdge = filled<i32>(count, NONE);
    this.rank = new StaticArray<u16>(count);
    this.isStale = new StaticArray<bool>(count);
    this.isGone = new StaticArray<bool>(count);
    for (let v = 0; v < count; v++) if (!isPinned[v]) this.candidates.push(v);
  }

  /** Collapses until `targetFaces` remain, or no collapse has an error within `errorLimit`. */
  run(targetFaces: i32, errorLimit: f64): void {
    this.isStale.fill(true);
    while (this.faceCount > targetFaces) {
      const isLate = this.faceCount / LATE_FACES_PER_PATCH < targetFaces;
      if (isLate && !this.witnesses) {
        this.witnesses = new Witnesses(this.mesh);
        this.isStale.fill(true);
      }
      const possible = this.rankCandidates(errorLimit * errorLimit);
      if (possible == 0) return;
      let wanted = i32(ceil(f64(possible) * (isLate ? LATE_SHARE : EARLY_SHARE)));
      let lastRank = -1;
      while (wanted > 0) wanted -= this.histogram[++lastRank];

      for (let i = 0; i < this.candidates.length && this.faceCount > targetFaces; i++) {
        const v = this.candidates.at(i), edge = this.bestEdge[v];
        if (edge == NONE || this.isStale[v] || i32(this.rank[v]) > lastRank) continue;
        // A collapse two rings away may have broken the link condition.
        if (this.cost.isAllowed(edge, v)) this.collapse(edge, v);
        else this.isStale[v] = true;
      }
    }
  }

  /** Refreshes the candidates and their histogram, and counts those that can collapse. */
  private rankCandidates(costLimit: f64): i32 {
    const candidates = this.candidates, count = candidates.length;
    let possible = 0;
    this.histogram.fill(0);
    candidates.length = 0;
    for (let i = 0; i < count; i++) {
      const v = candidates.at(i);
      if (this.isGone[v]) continue;
      candidates.push(v);
      if (this.isStale[v]) this.chooseEdge(v, costLimit);
      if (this.bestEdge[v] == NONE) continue;
      this.histogram[this.rank[v]]++;
      possible++;
    }
    return possible;
  }

  private chooseEdge(v: i32, costLimit: f64): void {
    const mesh = this.mesh, first = mesh.outgoing[v];
    this.bestEdge[v] = NONE;
    this.isStale[v] = false;
    let least = costLimit;
    if (mesh.isBorder(v)) {
      // Only along the border, which would otherwise shrink.
      let last = first;
      while (mesh.around(last, first) != NONE) last = mesh.around(last, first);
      least = this.consider(v, first, mesh.target(first), least);
      least = this.consider(v, previous(last), mesh.apex(last), least);
    } else {
      // The least error first: it usually wins, and then the others need no closer look.
      let likeliest = first, leastError = Infinity;
      for (let h = first; h != NONE; h = mesh.around(h, first)) {
        const error = this.cost.error(v, mesh.target(h));
        likeliest = select(h, likeliest, error < leastError);
        leastError = select(error, leastError, error < leastError);
      }
      for (let h = likeliest; h != NONE; h = mesh.around(h, likeliest)) {
        least = this.consider(v, h, mesh.target(h), least);
      }
    }
    this.rank[v] = u16(reinterpret<u32>(f32(least)) >> RANK_SHIFT);
  }

  private consider(v: i32, edge: i32, kept: i32, least: f64): f64 {
    const witnesses = this.witnesses;
    let error = this.cost.error(v, kept);
    if (error >= least) return least;
    const penalty = this.cost.penalty(v, kept);
    if (error * penalty >= least || !this.cost.isAllowed(edge, v)) return least;
    if (witnesses) error += witnesses.error(v, kept, least / penalty - error);
    const cost = error * penalty;
    if (cost >= least) return least;
    this.bestEdge[v] = edge;
    return cost;
  }

  private collapse(edge: i32, v: i32): void {
    const mesh = this.mesh;
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      this.isStale[mesh.target(h)] = true;
      this.isStale[mesh.apex(h)] = true;
    }
    const kept = mesh.origin[edge] + mesh.target(edge) - v, witnesses = this.witnesses;
    this.cost.noteCollapse(v, kept);
    if (witnesses) witnesses.noteCollapse(v, kept);
    this.faceCount -= mesh.twin[edge] == NONE ? 1 : 2;
    this.isGone[v] = true;
    this.history.edges.push(edge);
    this.history.vertices.push(v);
    mesh.collapse(edge, v);
  }
}
