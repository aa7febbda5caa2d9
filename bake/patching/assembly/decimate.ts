// Half-edge collapses in passes: each pass takes the cheapest share of the vertices, no two of them
// neighbours, in memory order. That is far kinder to the cache than one heap. For speed, the early
// passes may rank a vertex by a guess, and work out its true cost only when that rank comes up.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { checkpoint } from "../../kernel/assembly/host.ts";
import { CollapseCost } from "./collapse_cost.ts";
import { Fan } from "./fan.ts";
import type { HalfedgeMesh } from "./halfedge_mesh.ts";
import type { Rails } from "./rails.ts";
import { Witnesses } from "./witnesses.ts";

/** The last passes shape the base mesh, so they are choosier. */
const EARLY_SHARE: f64 = 1.0 / 3;
const LATE_SHARE: f64 = 1.0 / 16;
const LATE_FACES_PER_PATCH = 16;

/** Costs are ranked by the leading bits of their single-precision form. */
const RANK_SHIFT = 18;
const RANKS = 1 << (31 - RANK_SHIFT);
/** For a vertex that has no rank yet, or cannot collapse. It is above that of every number. */
const UNRANKED = u16(RANKS - 1);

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
  private fan: Fan = new Fan();
  /** The quadric error of moving the centre of `fan` onto each neighbour. */
  private errors: StaticArray<f64> = new StaticArray<f64>(0);
  private cost: CollapseCost;
  private witnesses: Witnesses | null = null;
  faceCount: i32;
  private candidates: List<i32>;
  private bestEdge: StaticArray<i32>;
  private rank: StaticArray<u16>;
  /** Whether `bestEdge` is out of date, and `rank` no more than a guess. */
  private isStale: StaticArray<bool>;
  /** The last pass in which a neighbour of each vertex collapsed. */
  private lastTouched: StaticArray<i32>;
  private pass: i32 = 0;
  private isGone: StaticArray<bool>;
  private histogram: StaticArray<i32> = new StaticArray<i32>(RANKS);

  constructor(
    private mesh: HalfedgeMesh,
    guide: StaticArray<f32>,
    private rails: Rails,
    isPinned: StaticArray<bool>,
    private history: History,
  ) {
    const count = mesh.vertexCount;
    this.cost = new CollapseCost(mesh, guide);
    this.faceCount = mesh.faceCount;
    this.candidates = new List<i32>(count);
    this.bestEdge = filled<i32>(count, NONE);
    this.rank = filled<u16>(count, UNRANKED);
    this.isStale = new StaticArray<bool>(count);
    this.lastTouched = new StaticArray<i32>(count);
    this.isGone = new StaticArray<bool>(count);
    for (let v = 0; v < count; v++) if (!isPinned[v]) this.candidates.push(v);
  }

  /** Collapses until `targetFaces` remain, or no collapse has an error within `errorLimit`. */
  run(targetFaces: i32, errorLimit: f64, mayGuess: bool): void {
    this.isStale.fill(true);
    while (this.faceCount > targetFaces) {
      checkpoint();
      const isLate = this.faceCount / LATE_FACES_PER_PATCH < targetFaces;
      if (isLate && !this.witnesses) {
        this.witnesses = new Witnesses(this.mesh);
        this.isStale.fill(true);
      }
      const costLimit = errorLimit * errorLimit;
      const possible = this.rankCandidates(costLimit, isLate || !mayGuess);
      if (possible == 0) return;
      let wanted = i32(ceil(f64(possible) * (isLate ? LATE_SHARE : EARLY_SHARE)));
      let lastRank = -1;
      while (wanted > 0) wanted -= this.histogram[++lastRank];

      this.pass++;
      for (let i = 0; i < this.candidates.length && this.faceCount > targetFaces; i++) {
        const v = this.candidates.at(i);
        if (i32(this.rank[v]) > lastRank || this.lastTouched[v] == this.pass) continue;
        this.fan.gather(this.mesh, this.mesh.outgoing[v]);
        if (this.isStale[v]) {
          this.chooseEdge(costLimit);
        } else if (!this.cost.isAllowed(this.fan, this.bestEdge[v])) {
          // A collapse two rings away has broken the link condition.
          this.isStale[v] = true;
          continue;
        }
        if (i32(this.rank[v]) <= lastRank) this.collapse(this.bestEdge[v]);
      }
    }
  }

  /** Refreshes the candidates and their histogram, and counts those that may collapse. */
  private rankCandidates(costLimit: f64, isExact: bool): i32 {
    const candidates = this.candidates, count = candidates.length;
    this.histogram.fill(0);
    candidates.length = 0;
    for (let i = 0; i < count; i++) {
      const v = candidates.at(i);
      if (this.isGone[v]) continue;
      candidates.push(v);
      if (this.isStale[v] && (isExact || this.rank[v] == UNRANKED)) {
        this.fan.gather(this.mesh, this.mesh.outgoing[v]);
        if (isExact) this.chooseEdge(costLimit);
        else this.guessRank();
      }
      this.histogram[this.rank[v]]++;
    }
    return candidates.length - this.histogram[UNRANKED];
  }

  private guessRank(): void {
    const likeliest = this.measureErrors();
    this.rank[this.fan.center] = rankOf(this.errors[likeliest]);
  }

  /** Fills `errors`, and gives the neighbour with the least. */
  private measureErrors(): i32 {
    const fan = this.fan, count = fan.faceCount + i32(fan.isOpen);
    if (count > this.errors.length) this.errors = new StaticArray<f64>(2 * count);
    let likeliest = 0, least = u64.MAX_VALUE;
    for (let i = 0; i < count; i++) {
      const error = this.cost.error(fan.center, fan.vertex[i]);
      this.errors[i] = error;
      // Errors are ordered as their bits are, and integers are selected without a branch.
      const bits = reinterpret<u64>(error);
      likeliest = select(i, likeliest, bits < least);
      least = select(bits, least, bits < least);
    }
    return likeliest;
  }

  private chooseEdge(costLimit: f64): void {
    const fan = this.fan, v = fan.center;
    this.bestEdge[v] = NONE;
    this.isStale[v] = false;
    const likeliest = this.measureErrors();
    let least = costLimit;
    if (fan.isOpen) {
      // Only along the border, which would otherwise shrink.
      least = this.consider(fan.faceCount, this.consider(0, least));
    } else {
      // The least error first: it usually wins, and then the others need no closer look.
      least = this.consider(likeliest, least);
      for (let i = 0; i < fan.faceCount; i++) if (i != likeliest) least = this.consider(i, least);
    }
    this.rank[v] = this.bestEdge[v] == NONE ? UNRANKED : rankOf(least);
  }

  private consider(neighbor: i32, least: f64): f64 {
    const fan = this.fan, witnesses = this.witnesses;
    const v = fan.center, kept = fan.vertex[neighbor], edge = fan.halfedge[neighbor];
    let error = this.errors[neighbor];
    if (error >= least || !this.rails.allows(fan, kept)) return least;
    const penalty = this.cost.penalty(fan, kept);
    if (error * penalty >= least || !this.cost.isAllowed(fan, edge)) return least;
    if (this.rails.holds(v) && !this.cost.fitsOnLine(fan, kept, this.rails.beyond(v, kept))) {
      return least;
    }
    if (witnesses) error += witnesses.error(v, kept, least / penalty - error);
    const cost = error * penalty;
    if (cost >= least) return least;
    this.bestEdge[v] = edge;
    return cost;
  }

  private collapse(edge: i32): void {
    const mesh = this.mesh, fan = this.fan, v = fan.center;
    for (let i = 0; i <= fan.faceCount; i++) {
      this.isStale[fan.vertex[i]] = true;
      this.lastTouched[fan.vertex[i]] = this.pass;
    }
    const kept = mesh.origin[edge] + mesh.target(edge) - v, witnesses = this.witnesses;
    this.cost.noteCollapse(v, kept);
    this.rails.remove(v);
    if (witnesses) witnesses.noteCollapse(v, kept);
    this.rank[kept] = UNRANKED;
    this.faceCount -= mesh.twin[edge] == NONE ? 1 : 2;
    this.isGone[v] = true;
    this.history.edges.push(edge);
    this.history.vertices.push(v);
    mesh.collapse(edge, v);
  }
}

function rankOf(cost: f64): u16 {
  return u16(reinterpret<u32>(f32(cost)) >> RANK_SHIFT);
}
