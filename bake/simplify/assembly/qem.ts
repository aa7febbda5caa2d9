// Garland and Heckbert 1997, with planes weighed by area and the new vertex at the least point.

import type { Fan } from "../../collapse/assembly/fan.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { dot, length, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { EdgeRule } from "./edge_rule.ts";
import { lowestNear } from "./placement.ts";
import type { Surface } from "./surface.ts";

/** Length costs a little even along a plane, so that short edges go first there. */
export const LENGTH_SHARE: f64 = 1e-9;

/** A quadric for each vertex, of the faces and the walls round it, and one more to work in. */
export function planeQuadrics(surface: Surface): Quadrics {
  const mesh = surface.mesh, lines = surface.lines, spare = mesh.vertexCount;
  const quadrics = new Quadrics(spare + 1);
  for (let face = 0; face < mesh.faceCount; face++) {
    const normal = mesh.areaVector(face), corner = mesh.position(mesh.origin[3 * face]);
    quadrics.setScaled(spare, spare, 0);
    quadrics.addPlane(spare, normalize(normal), corner, length(normal) / 6);
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const v = mesh.origin[h];
      quadrics.merge(v, spare);
      if (!lines.holds[v]) continue;
      const half = lines.areaOf(h) / 2;
      lines.addWall(quadrics, v, h, half);
      lines.addWall(quadrics, mesh.target(h), h, half);
    }
  }
  return quadrics;
}

export class Qem extends EdgeRule {
  /** The slot that holds the quadric of the edge in hand. */
  protected pair: i32;

  constructor(surface: Surface, protected quadrics: Quadrics) {
    super(surface);
    this.pair = surface.mesh.vertexCount;
    // Every edge that a collapse changes ends at the vertex that it moves.
    this.reachesNeighbors = false;
  }

  protected override price(fan: Fan, kept: i32): f32 {
    this.quadrics.sum(this.pair, fan.center, kept);
    return f32(this.minimize(fan.center, kept));
  }

  /** Sets `point` by the pair's quadric, and returns the error there. */
  protected minimize(v: i32, kept: i32): f64 {
    const mesh = this.mesh,
      from = mesh.position(v),
      to = mesh.position(kept),
      along = sub(to, from);
    const quadric = this.quadrics.at(this.pair);
    this.point = mesh.isBorder(kept) ? to : lowestNear(quadric, from, to);
    return abs(this.quadrics.sumAt(this.pair, this.point)) +
      LENGTH_SHARE * quadric.weight * dot(along, along);
  }

  protected override noteCollapse(v: i32, kept: i32): void {
    this.quadrics.merge(kept, v);
  }

  protected override noteCopy(copy: i32, original: i32): void {
    this.quadrics.setScaled(original, original, 0.5);
    this.quadrics.setScaled(copy, original, 1);
  }
}
