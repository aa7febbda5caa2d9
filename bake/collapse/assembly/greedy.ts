// Collapses the cheapest vertex, again and again. A vertex waits in the heap under its rule's guess,
// and gets its true cost only when it comes to the top.

import { checkpoint } from "../../kernel/assembly/host.ts";
import { Fan } from "./fan.ts";
import type { HalfedgeMesh } from "./halfedge_mesh.ts";
import { NEVER, type Rule } from "./rule.ts";
import { VertexHeap } from "./vertex_heap.ts";

const TURNS_PER_CHECKPOINT = 4096;

export class Greedy {
  /** A vertex goes at once if its true cost is within this factor of the next guess. */
  slack: f32 = 1;
  private heap: VertexHeap;
  /** Whether a vertex's true cost has taken the place of its guess. */
  private isRaised: StaticArray<bool>;
  private fan: Fan = new Fan();
  private ring: Fan = new Fan();

  constructor(private mesh: HalfedgeMesh, private rule: Rule) {
    this.heap = new VertexHeap(mesh.vertexCount);
    this.isRaised = new StaticArray<bool>(mesh.vertexCount);
  }

  /** No collapse costs less. */
  get nextCost(): f32 {
    return this.heap.size > 0 ? this.heap.topCost : NEVER;
  }

  /** Call it first, and whenever the rule has changed its mind. */
  guessAll(): void {
    for (let v = 0; v < this.mesh.vertexCount; v++) this.guess(v);
  }

  /** Goes on until `targetFaces` remain, or every collapse costs `costLimit` or more. */
  run(targetFaces: i32, costLimit: f32): void {
    const mesh = this.mesh, heap = this.heap, fan = this.fan;
    for (let turn = 0; mesh.facesLeft > targetFaces && this.nextCost < costLimit; turn++) {
      if (turn % TURNS_PER_CHECKPOINT == 0) checkpoint();
      const v = heap.top, guessed = heap.topCost;
      if (mesh.isGone[v]) {
        heap.pop();
        continue;
      }
      fan.gather(mesh, mesh.outgoing[v]);
      const cost = this.rule.choose(fan);
      if (cost <= guessed * this.slack) {
        heap.pop();
        this.collapse();
      } else {
        heap.set(v, cost);
        this.isRaised[v] = true;
      }
    }
  }

  private collapse(): void {
    const mesh = this.mesh, fan = this.fan, moved = this.rule.moved;
    this.rule.collapse(fan);
    if (moved.length == 0) this.guessRound(fan);
    for (let i = 0; i < moved.length; i++) {
      fan.gather(mesh, mesh.outgoing[moved.at(i)]);
      this.heap.set(fan.center, this.rule.guess(fan));
      this.isRaised[fan.center] = false;
      this.guessRound(fan);
    }
  }

  private guessRound(fan: Fan): void {
    for (let i = 0; i < fan.neighborCount; i++) {
      if (this.rule.reachesNeighbors || this.isRaised[fan.vertex[i]]) this.guess(fan.vertex[i]);
    }
  }

  private guess(v: i32): void {
    if (this.mesh.isGone[v]) return;
    this.ring.gather(this.mesh, this.mesh.outgoing[v]);
    this.heap.set(v, this.rule.guess(this.ring));
    this.isRaised[v] = false;
  }
}
