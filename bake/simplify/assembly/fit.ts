// The default's rule. It is QEM with two changes: the error is a mean and not a sum, which spreads
// it evenly, and colours and uvs count.

import type { Fan } from "../../collapse/assembly/fan.ts";
import type { Quadrics } from "../../kernel/assembly/quadrics.ts";
import type { Gradients } from "./gradients.ts";
import { squaredGap } from "../../kernel/assembly/projection.ts";
import type { Lookout } from "./lookout.ts";
import { LENGTH_SHARE, Qem } from "./qem.ts";
import type { Remainder } from "./remainder.ts";
import type { Surface } from "./surface.ts";

const TINY: f64 = 1e-30;
/** A measured squared distance counts once it is this many times the quadric's mean. */
const PEAK: f32 = 1.2;

export class Fit extends Qem {
  /** Whether an edge is priced as if its far end stayed, which takes a quarter of the time. */
  isHasty: bool = false;
  lookout: Lookout | null = null;
  /** For each vertex, the one that it was merged into, or itself. */
  private heirs: StaticArray<i32>;

  constructor(surface: Surface, quadrics: Quadrics, private gradients: Gradients | null) {
    super(surface, quadrics);
    this.heirs = new StaticArray<i32>(surface.mesh.vertexCount);
    for (let v = 0; v < this.heirs.length; v++) this.heirs[v] = v;
  }

  /** A rule that goes on from here, on a `remainder` of its mesh. */
  copied(remainder: Remainder): Fit {
    const ours = this.gradients, quadrics = this.quadrics.gathered(remainder.vertices, 1);
    const gradients: Gradients | null = ours ? ours.copied(remainder.vertices, quadrics) : null;
    return new Fit(this.surface.copied(remainder), quadrics, gradients);
  }

  /** Makes errors at a vertex count more. */
  stress(v: i32, factor: f64): void {
    const area = this.quadrics.at(v).weight;
    this.quadrics.setScaled(v, v, factor);
    this.quadrics.at(v).weight = area;
  }

  /** The vertex that stands for `v` now, or was dropped with it. */
  heirOf(v: i32): i32 {
    while (this.heirs[v] != v) v = this.heirs[v];
    return v;
  }

  protected override price(fan: Fan, kept: i32): f32 {
    const v = fan.center, quadrics = this.quadrics;
    if (!this.isHasty) return this.priceFully(v, kept);
    const end = this.mesh.position(kept), error = abs(quadrics.sumAt(v, end));
    const tie = LENGTH_SHARE * squaredGap(this.mesh.position(v), end);
    return f32(error / (quadrics.at(v).weight + TINY) + tie);
  }

  protected override settle(v: i32, kept: i32, point: v128): v128 {
    if (!this.isHasty) return point;
    this.priceFully(v, kept);
    return this.point;
  }

  protected override confirm(v: i32, kept: i32, point: v128, cost: f32, limit: f32): f32 {
    const lookout = this.lookout;
    if (!lookout) return cost;
    // Rounding must not raise a cost that stands.
    const error = lookout.error(v, kept, point, PEAK * cost, PEAK * limit) / PEAK;
    return error > 1.001 * cost ? error : cost;
  }

  protected override noteCollapse(v: i32, kept: i32): void {
    const gradients = this.gradients, lookout = this.lookout;
    if (lookout) lookout.witnesses.noteCollapse(v, kept, this.place);
    super.noteCollapse(v, kept);
    if (gradients) gradients.noteCollapse(v, kept);
    this.heirs[v] = kept;
  }

  protected override noteCopy(copy: i32, original: i32): void {
    const gradients = this.gradients;
    super.noteCopy(copy, original);
    if (gradients) gradients.forget(copy);
    this.heirs[copy] = copy;
  }

  private priceFully(v: i32, kept: i32): f32 {
    const gradients = this.gradients;
    this.quadrics.sum(this.pair, v, kept);
    if (gradients) gradients.addDifference(this.pair, v, kept);
    return f32(this.minimize(v, kept) / (this.quadrics.at(this.pair).weight + TINY));
  }
}
