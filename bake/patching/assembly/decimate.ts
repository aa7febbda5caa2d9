// The rule that makes base meshes: half-edge collapses, which `embed` can undo, by quadric error.

import { NEVER, Rule } from "../../collapse/assembly/rule.ts";
import type { Fan } from "../../collapse/assembly/fan.ts";
import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Passes } from "../../collapse/assembly/passes.ts";
import { Witnesses } from "../../collapse/assembly/witnesses.ts";
import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { CollapseCost } from "./collapse_cost.ts";
import type { Rails } from "./rails.ts";

/** The last passes shape the base mesh, so they are choosier. */
const EARLY_SHARE: f64 = 1.0 / 3;
const LATE_SHARE: f64 = 1.0 / 16;
const LATE_FACES_PER_PATCH = 16;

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
  private rule: BaseRule;
  private passes: Passes;

  constructor(
    private mesh: HalfedgeMesh,
    guide: StaticArray<f32>,
    rails: Rails,
    isPinned: StaticArray<bool>,
    history: History,
  ) {
    const rule = new BaseRule(mesh, new CollapseCost(mesh, guide), rails, history);
    this.rule = rule;
    this.passes = new Passes(mesh, rule, isPinned);
  }

  /** Collapses until `targetFaces` remain, or no collapse has an error within `errorLimit`. */
  run(targetFaces: i32, errorLimit: f64, mayGuess: bool): void {
    const mesh = this.mesh, rule = this.rule, passes = this.passes;
    rule.costLimit = errorLimit * errorLimit;
    passes.forgetChoices();
    while (mesh.facesLeft > targetFaces) {
      const isLate = mesh.facesLeft / LATE_FACES_PER_PATCH < targetFaces;
      if (isLate && !rule.witnesses) {
        rule.witnesses = new Witnesses(mesh, null);
        passes.forgetChoices();
      }
      if (!passes.run(targetFaces, isLate ? LATE_SHARE : EARLY_SHARE, mayGuess && !isLate)) return;
    }
  }
}

class BaseRule extends Rule {
  costLimit: f64 = Infinity;
  witnesses: Witnesses | null = null;
  /** The quadric error of moving the centre of the fan in hand onto each neighbour. */
  private errors: StaticArray<f64> = new StaticArray<f64>(0);

  constructor(
    private mesh: HalfedgeMesh,
    private cost: CollapseCost,
    private rails: Rails,
    private history: History,
  ) {
    super();
  }

  override guess(fan: Fan): f32 {
    const likeliest = this.measureErrors(fan);
    return f32(this.errors[likeliest]);
  }

  override choose(fan: Fan): f32 {
    this.edge = NONE;
    const likeliest = this.measureErrors(fan);
    let least = this.costLimit;
    if (fan.isOpen) {
      // Only along the border, which would otherwise shrink.
      least = this.consider(fan, fan.faceCount, this.consider(fan, 0, least));
    } else {
      // The least error first: it usually wins, and then the others need no closer look.
      least = this.consider(fan, likeliest, least);
      for (let i = 0; i < fan.faceCount; i++) {
        if (i != likeliest) least = this.consider(fan, i, least);
      }
    }
    return this.edge == NONE ? NEVER : f32(least);
  }

  override recall(fan: Fan, edge: i32): bool {
    this.edge = edge;
    return this.cost.isAllowed(fan, edge);
  }

  override collapse(fan: Fan): void {
    const mesh = this.mesh, witnesses = this.witnesses;
    const v = fan.center, kept = mesh.otherEnd(this.edge, v);
    this.cost.noteCollapse(v, kept);
    this.rails.remove(v);
    if (witnesses) witnesses.noteCollapse(v, kept, mesh.position(kept));
    this.history.edges.push(this.edge);
    this.history.vertices.push(v);
    mesh.collapse(this.edge, v);
  }

  /** Fills `errors`, and gives the neighbour with the least. */
  private measureErrors(fan: Fan): i32 {
    const count = fan.neighborCount;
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

  private consider(fan: Fan, neighbor: i32, least: f64): f64 {
    const witnesses = this.witnesses;
    const v = fan.center, kept = fan.vertex[neighbor], edge = fan.halfedge[neighbor];
    let error = this.errors[neighbor];
    if (error >= least || !this.rails.allows(fan, kept)) return least;
    const penalty = this.cost.penalty(fan, kept);
    if (error * penalty >= least || !this.cost.isAllowed(fan, edge)) return least;
    if (this.rails.holds(v) && !this.cost.fitsOnLine(fan, kept, this.rails.beyond(v, kept))) {
      return least;
    }
    if (witnesses) {
      error += witnesses.error(v, kept, this.mesh.position(kept), 0, least / penalty - error);
    }
    const cost = error * penalty;
    if (cost >= least) return least;
    this.edge = edge;
    return cost;
  }
}
