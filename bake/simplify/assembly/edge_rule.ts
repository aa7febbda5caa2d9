// What all the simplifiers share: of a vertex's edges, the cheapest that makes no fold and that the
// topology allows is collapsed, to a point that the rule picks.

import type { Fan } from "../../collapse/assembly/fan.ts";
import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Link, Obstacle } from "../../collapse/assembly/link.ts";
import { NEVER, Rule } from "../../collapse/assembly/rule.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import type { Surface } from "./surface.ts";
import { Umbrella } from "./umbrella.ts";

/** A change of topology must be this much cheaper than a plain collapse. */
const SURGERY_PENALTY: f32 = 2;

export abstract class EdgeRule extends Rule {
  protected mesh: HalfedgeMesh;
  /** Where `price` would put the new vertex. */
  protected point: v128 = f32x4.splat(0);
  protected umbrella: Umbrella;
  private link: Link;
  /** For each neighbour in the fan in hand. */
  private costs: StaticArray<f32> = new StaticArray<f32>(0);
  private points: StaticArray<v128> = new StaticArray<v128>(0);
  /** The rest of the choice. */
  protected place: v128 = f32x4.splat(0);
  private obstacle: Obstacle = Obstacle.Clear;
  private third: i32 = NONE;

  constructor(public surface: Surface) {
    super();
    this.mesh = surface.mesh;
    this.umbrella = new Umbrella(surface.mesh);
    this.link = new Link(surface.mesh);
  }

  /** The cost of merging the fan's centre with `kept`. Sets `point`. */
  protected abstract price(fan: Fan, kept: i32): f32;

  /** Where the new vertex goes, for a rule that works that out only for the edge that it wants. */
  protected settle(_v: i32, _kept: i32, point: v128): v128 {
    return point;
  }

  /** The full cost of an allowed collapse, for a rule with a slow part. It may give up at `limit`. */
  protected confirm(_v: i32, _kept: i32, _point: v128, cost: f32, _limit: f32): f32 {
    return cost;
  }

  /** Likewise for dropping the whole part that the vertex is on. */
  protected confirmDrop(_v: i32, cost: f32, _limit: f32): f32 {
    return cost;
  }

  /** Called just before the mesh changes. */
  protected noteCollapse(_v: i32, _kept: i32): void {}

  /** Called when cutting a handle has made two vertices of one. */
  protected noteCopy(_copy: i32, _original: i32): void {}

  override guess(fan: Fan): f32 {
    const cheapest = this.priceEdges(fan);
    return this.costs[cheapest];
  }

  override choose(fan: Fan): f32 {
    let least = NEVER;
    this.edge = NONE;
    for (let i = this.priceEdges(fan); this.costs[i] < least; i = this.cheapest(fan)) {
      if (this.costs[i] > this.wanted) return this.costs[i];
      least = this.consider(fan, i, least);
      this.costs[i] = NEVER;
    }
    return least;
  }

  override collapse(fan: Fan): void {
    const surface = this.surface, mesh = this.mesh, charts = surface.charts, edge = this.edge;
    const v = fan.center, kept = mesh.otherEnd(edge, v);
    this.moved.length = 0;
    if (this.obstacle == Obstacle.LastFaces) {
      surface.topology.dropPart(edge);
      return;
    }
    this.noteCollapse(v, kept);
    surface.lines.noteCollapse(v, kept);
    surface.shades.noteCollapse(edge, this.place);
    if (charts) charts.noteCollapse(edge, this.place);
    storeVec3(mesh.positions, kept, this.place);
    this.moved.push(kept);
    if (this.obstacle == Obstacle.Clear) {
      mesh.collapse(edge, v);
      return;
    }
    surface.topology.collapseLoop(edge, v, this.third, this.moved);
    // A cut has listed two more pairs of an original and its copy.
    for (let i = 0; i + 1 < this.moved.length; i += 2) {
      const original = this.moved.at(i), copy = this.moved.at(i + 1);
      storeVec3(mesh.positions, copy, mesh.position(original));
      surface.lines.noteCollapse(original, copy);
      this.noteCopy(copy, original);
    }
  }

  /** Fills `costs` and `points`, and gives the cheapest neighbour. */
  private priceEdges(fan: Fan): i32 {
    const count = fan.neighborCount;
    if (count > this.costs.length) {
      this.costs = new StaticArray<f32>(2 * count);
      this.points = new StaticArray<v128>(2 * count);
    }
    for (let i = 0; i < count; i++) {
      // A border vertex goes only along its border, which would otherwise shrink.
      const mayGo = !fan.isOpen || (!this.surface.locksBorder && (i == 0 || i == count - 1));
      this.costs[i] = mayGo ? this.price(fan, fan.vertex[i]) : NEVER;
      this.points[i] = this.point;
    }
    return this.cheapest(fan);
  }

  private cheapest(fan: Fan): i32 {
    let cheapest = 0, least = u32.MAX_VALUE;
    for (let i = 0; i < fan.neighborCount; i++) {
      // Costs are ordered as their bits are, and integers are selected without a branch.
      const bits = reinterpret<u32>(this.costs[i]);
      cheapest = select(i, cheapest, bits < least);
      least = select(bits, least, bits < least);
    }
    return cheapest;
  }

  private consider(fan: Fan, i: i32, least: f32): f32 {
    const surface = this.surface, v = fan.center, kept = fan.vertex[i], edge = fan.halfedge[i];
    const obstacle = this.link.test(fan, edge), third = this.link.third;
    let cost = this.costs[i];
    if (obstacle != Obstacle.Clear) {
      cost *= SURGERY_PENALTY;
      if (cost >= least || !surface.mayOvercome(obstacle, edge, v, third)) return least;
    }
    const point = this.settle(v, kept, this.points[i]);
    if (obstacle != Obstacle.LastFaces) {
      this.umbrella.gather(v, kept);
      if (this.umbrella.folds(point, surface.isStrict)) return least;
      cost = this.confirm(v, kept, point, cost, least);
    } else cost = this.confirmDrop(v, cost, least);
    if (cost >= least) return least;
    this.edge = edge;
    this.place = point;
    this.obstacle = obstacle;
    this.third = third;
    return cost;
  }
}
