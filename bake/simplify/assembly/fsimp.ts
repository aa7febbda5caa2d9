// Hussain 2009, Efficient Simplification Methods for Generating High Quality LODs of 3D Meshes.
// Vertices go in the order of how much the normals round them differ (eq. 1 to 3). Nothing is
// stored: every cost comes from the faces as they are now.

import type { Fan } from "../../collapse/assembly/fan.ts";
import { previous } from "../../collapse/assembly/halfedge_mesh.ts";
import { NEVER } from "../../collapse/assembly/rule.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { add, cross, dot, length, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { EdgeRule } from "./edge_rule.ts";
import { lowest } from "./placement.ts";
import type { Surface } from "./surface.ts";

/** Below this determinant the new vertex stays at the edge's far end (section 2.3). */
const LEAST_DETERMINANT: f64 = 0.001;
/** Area costs a little even in a plane, so that small faces go first there. Rounding is below it. */
const AREA_SHARE: f32 = 1e-6;
const LOCAL = 0;

export class Fsimp extends EdgeRule {
  private local: Quadrics = new Quadrics(1);

  /** FSIMP-2 `placesEvery` edge's point before it picks one. FSIMP-1 places only the winner's. */
  constructor(surface: Surface, private placesEvery: bool) {
    super(surface);
  }

  override guess(fan: Fan): f32 {
    const mesh = this.mesh, center = mesh.position(fan.center), vertex = fan.vertex;
    let spoke = sub(mesh.position(vertex[0]), center);
    // A closed fan's last face borders its first.
    let last = fan.isOpen
      ? f32x4.splat(0)
      : cross(sub(mesh.position(vertex[fan.faceCount - 1]), center), spoke);
    let lastSize = length(last), acrossEdges: f32 = 0, area: f32 = 0, sum = f32x4.splat(0);
    for (let i = 0; i < fan.faceCount; i++) {
      const onward = sub(mesh.position(vertex[i + 1]), center);
      const normal = cross(spoke, onward), size = length(normal), both = size * lastSize;
      if (both > 0) acrossEdges += (size + lastSize) * (1 - dot(normal, last) / both);
      area += size;
      sum = add(sum, normal);
      spoke = onward;
      last = normal;
      lastSize = size;
    }
    const cost = (abs(acrossEdges + area - length(sum)) + AREA_SHARE * area) / 2;
    return this.surface.lines.holds[fan.center] ? cost + this.bendOfLines(fan) : cost;
  }

  override choose(fan: Fan): f32 {
    return super.choose(fan) < NEVER ? this.guess(fan) : NEVER;
  }

  protected override price(fan: Fan, kept: i32): f32 {
    const v = fan.center, umbrella = this.umbrella;
    if (this.placesEvery) {
      this.point = this.lowestPoint(v, kept);
      umbrella.gather(v, kept);
      return f32(abs(this.local.sumAt(LOCAL, this.point))) + umbrella.deviation(this.point); // eq. 6
    }
    this.point = this.mesh.position(kept);
    umbrella.count = 0;
    umbrella.addRound(v, kept);
    const deviation = umbrella.deviation(this.point); // eq. 7
    if (!this.surface.lines.holds[v]) return deviation;
    this.local.setScaled(LOCAL, LOCAL, 0);
    this.addWalls(v);
    return deviation + f32(abs(this.local.sumAt(LOCAL, this.point)));
  }

  protected override settle(v: i32, kept: i32, point: v128): v128 {
    return this.placesEvery ? point : this.lowestPoint(v, kept);
  }

  /** Eq. 8, for the planes round both ends. */
  private lowestPoint(v: i32, kept: i32): v128 {
    const end = this.mesh.position(kept);
    this.local.setScaled(LOCAL, LOCAL, 0);
    this.addPlanes(v, NONE);
    this.addPlanes(kept, v);
    return this.mesh.isBorder(kept) ? end : lowest(this.local.at(LOCAL), LEAST_DETERMINANT, end);
  }

  private addPlanes(v: i32, counted: i32): void {
    const mesh = this.mesh, center = mesh.position(v);
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      const a = mesh.target(h), b = mesh.apex(h);
      if (a == counted || b == counted) continue;
      const normal = cross(sub(mesh.position(a), center), sub(mesh.position(b), center));
      this.local.addPlane(LOCAL, normalize(normal), center, 1);
    }
    if (this.surface.lines.holds[v]) this.addWalls(v);
  }

  private addWalls(v: i32): void {
    const mesh = this.mesh, lines = this.surface.lines;
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      lines.addWall(this.local, LOCAL, h, lines.heightOf(h));
      lines.addWall(this.local, LOCAL, previous(h), lines.heightOf(previous(h)));
    }
  }

  /** Eq. 1 for the walls: each that leaves the centre meets the next that comes to it. */
  private bendOfLines(fan: Fan): f32 {
    const lines = this.surface.lines;
    let cost: f32 = 0;
    for (let i = 0; i < fan.faceCount; i++) {
      const leaving = fan.halfedge[i], area = lines.areaOf(leaving);
      if (area == 0) continue;
      let j = i;
      // There is one: a seam has a wall on each side, and an open fan ends on the border.
      while (lines.heightOf(previous(fan.halfedge[j])) == 0) j = (j + 1) % fan.faceCount;
      const coming = previous(fan.halfedge[j]);
      const turn: f32 = 1 - dot(lines.normalOf(leaving), lines.normalOf(coming));
      cost += (area + lines.areaOf(coming)) * abs(turn);
    }
    return cost;
  }
}
