// Collapses in passes: each takes the cheapest share of the vertices, no two of them neighbours, in
// memory order. That is far kinder to the cache than one heap. For speed, a pass may rank a vertex
// by a guess, and work out its true cost only when that rank comes up.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { checkpoint } from "../../kernel/assembly/host.ts";
import { Fan } from "./fan.ts";
import type { HalfedgeMesh } from "./halfedge_mesh.ts";
import { NEVER, type Rule } from "./rule.ts";

/** Costs are ranked by the leading bits of their single-precision form. */
const RANK_SHIFT = 18;
const RANKS = 1 << (31 - RANK_SHIFT);
/** For a vertex that has no rank yet, or cannot collapse. It is above that of every number. */
const UNRANKED = u16(RANKS - 1);

export class Passes {
  private fan: Fan = new Fan();
  private candidates: List<i32>;
  /** Whether a vertex has gone and left the list. A rule may use its number again. */
  private isDropped: StaticArray<bool>;
  private bestEdge: StaticArray<i32>;
  private rank: StaticArray<u16>;
  /** Whether `bestEdge` is out of date, and `rank` no more than a guess. */
  private isStale: StaticArray<bool>;
  /** The last pass in which a neighbour of each vertex collapsed. */
  private lastTouched: StaticArray<i32>;
  private pass: i32 = 0;
  private histogram: StaticArray<i32> = new StaticArray<i32>(RANKS);

  constructor(private mesh: HalfedgeMesh, private rule: Rule, isPinned: StaticArray<bool> | null) {
    const count = mesh.vertexCount;
    this.candidates = new List<i32>(count);
    this.isDropped = new StaticArray<bool>(count);
    this.bestEdge = filled<i32>(count, NONE);
    this.rank = filled<u16>(count, UNRANKED);
    this.isStale = filled<bool>(count, true);
    this.lastTouched = new StaticArray<i32>(count);
    for (let v = 0; v < count; v++) if (!isPinned || !isPinned[v]) this.candidates.push(v);
  }

  /** For when the rule has changed its mind. */
  forgetChoices(): void {
    this.isStale.fill(true);
  }

  /** One pass over the cheapest `share`, down to `targetFaces`. Returns whether any could go. */
  run(targetFaces: i32, share: f64, mayGuess: bool): bool {
    checkpoint();
    const mesh = this.mesh, fan = this.fan, possible = this.rankCandidates(mayGuess);
    if (possible == 0) return false;
    let wanted = i32(ceil(f64(possible) * share)), lastRank = -1;
    while (wanted > 0) wanted -= this.histogram[++lastRank];

    this.pass++;
    this.rule.wanted = reinterpret<f32>(min(lastRank + 1 << RANK_SHIFT, reinterpret<i32>(NEVER)));
    for (let i = 0; i < this.candidates.length && mesh.facesLeft > targetFaces; i++) {
      const v = this.candidates.at(i);
      if (i32(this.rank[v]) > lastRank || this.lastTouched[v] == this.pass) continue;
      if (mesh.isGone[v]) continue;
      fan.gather(mesh, mesh.outgoing[v]);
      if (this.isStale[v] || !this.rule.recall(fan, this.bestEdge[v])) this.choose();
      if (i32(this.rank[v]) <= lastRank) this.collapse();
    }
    this.rule.wanted = NEVER;
    return true;
  }

  /** Refreshes the candidates and their histogram, and counts those that may collapse. */
  private rankCandidates(mayGuess: bool): i32 {
    const mesh = this.mesh, candidates = this.candidates, count = candidates.length;
    this.histogram.fill(0);
    candidates.length = 0;
    for (let i = 0; i < count; i++) {
      const v = candidates.at(i);
      this.isDropped[v] = mesh.isGone[v];
      if (mesh.isGone[v]) continue;
      candidates.push(v);
      if (this.isStale[v] && (!mayGuess || this.rank[v] == UNRANKED)) {
        this.fan.gather(mesh, mesh.outgoing[v]);
        if (mayGuess) this.rank[v] = rankOf(this.rule.guess(this.fan));
        else this.choose();
        // A vertex that cannot go stays so until a neighbour goes.
        if (this.rank[v] == UNRANKED) this.isStale[v] = false;
      }
      this.histogram[this.rank[v]]++;
    }
    return candidates.length - this.histogram[UNRANKED];
  }

  private choose(): void {
    const v = this.fan.center;
    this.rank[v] = rankOf(this.rule.choose(this.fan));
    this.bestEdge[v] = this.rule.edge;
    this.isStale[v] = false;
  }

  private collapse(): void {
    const mesh = this.mesh, fan = this.fan, moved = this.rule.moved;
    this.rank[mesh.otherEnd(this.rule.edge, fan.center)] = UNRANKED;
    for (let i = 0; i <= fan.faceCount; i++) this.touch(fan.vertex[i]);
    this.rule.collapse(fan);
    for (let i = 0; i < moved.length; i++) {
      const v = moved.at(i);
      if (this.isDropped[v]) this.candidates.push(v);
      this.isDropped[v] = false;
      this.rank[v] = UNRANKED;
      this.touch(v);
    }
  }

  @inline
  private touch(v: i32): void {
    this.isStale[v] = true;
    this.lastTouched[v] = this.pass;
  }
}

function rankOf(cost: f32): u16 {
  return cost < NEVER ? u16(reinterpret<u32>(abs(cost)) >> RANK_SHIFT) : UNRANKED;
}
