// Pulls the vertices that lie near a side onto it. The crossings on a vertex's edges slide along
// those edges and merge with it, so the surface stays as it is, in fewer and fatter triangles.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { complex, im, re } from "../../kernel/assembly/complex.ts";
import { nearestSide, squaredDistance } from "./domain.ts";
import { next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import { leewayAt } from "./leeway.ts";
import type { Rails } from "./rails.ts";
import type { Tiling } from "./tiling.ts";

/** In leeways. Few vertices move, and each saves several crossings, so they may move farther. */
const REACH: f64 = 4.5;
/** In barycentric units. A vertex of a rail is this near its side, unless it found no room there. */
const ON_SIDE: f64 = 1e-5;

export class Puller {
  /** The vertex in hand, and its crossings with the side in hand. */
  private merging: List<i32> = new List<i32>(16);

  constructor(private tiling: Tiling, private leeways: StaticArray<f64>, private rails: Rails) {}

  run(): void {
    const tiling = this.tiling;
    // First those that lie along a side already, lest a neighbour take their place there.
    for (let v = 0; v < tiling.layout.mesh.vertexCount; v++) {
      if (!this.rails.holds(v) || tiling.isCorner(v)) continue;
      this.pull(v, 3 * tiling.crossings.patch[v] + nearestSide(tiling.place[v]));
    }
    for (let v = 0; v < tiling.layout.mesh.vertexCount; v++) {
      if (tiling.isCorner(v)) continue;
      for (let k = 0; k < 3 && tiling.side[v] == NONE; k++) {
        this.pull(v, 3 * tiling.crossings.patch[v] + k);
      }
    }
  }

  private pull(v: i32, own: i32): void {
    const tiling = this.tiling, merging = this.merging, side = tiling.lower(own);
    if (!this.listCrossings(v, side)) return;
    let first = merging.at(1), last = first, count = 2;
    for (; merging.includes(tiling.earlier[first]); count++) first = tiling.earlier[first];
    for (; merging.includes(tiling.later[last]); count++) last = tiling.later[last];
    if (count != merging.length) return;

    // Measured on the base triangle, from the squares of its sides.
    const base = this.squaredLength(own), back = this.squaredLength(previous(own));
    const apexT = (base + back - this.squaredLength(next(own))) / (2 * base);
    const apexWeight = weightOf(previous(own) % 3, tiling.place[v]);
    const ownFoot = weightOf(next(own) % 3, tiling.place[v]) + apexWeight * apexT;
    const foot = side == own ? ownFoot : 1 - ownFoot;
    const t = max(re(tiling.place[first]), min(foot, re(tiling.place[last])));
    const squaredMove = apexWeight * apexWeight * (back - apexT * apexT * base) +
      (t - foot) * (t - foot) * base;
    const isNear = sqrt(max(squaredMove, 0)) < REACH * leewayAt(tiling, this.leeways, side);
    if (!isNear && !(this.rails.holds(v) && apexWeight < ON_SIDE)) return;

    const earlier = tiling.earlier[first], later = tiling.later[last], place = complex(t, 0);
    if (!tiling.isBetween(t, earlier, later)) return;
    for (let i = 0; i < count; i++) {
      if (!tiling.hasRoom(merging.at(i), side, place, merging)) return;
    }
    for (let i = 1; i < count; i++) tiling.merge(merging.at(i), v);
    tiling.side[v] = side;
    tiling.place[v] = place;
    tiling.join(side, earlier, v);
    tiling.join(side, v, later);
  }

  /** Returns whether there are any. */
  private listCrossings(v: i32, side: i32): bool {
    const tiling = this.tiling, crossings = tiling.crossings, mesh = tiling.layout.mesh;
    this.merging.length = 0;
    this.merging.push(v);
    for (let use = tiling.firstUse[v]; use != NONE; use = tiling.nextUse[use]) {
      const node = tiling.nodes[next(use)], crossing = node - mesh.vertexCount;
      if (crossing < 0 || tiling.side[node] != side || this.merging.includes(node)) continue;
      const h = crossings.halfedge.at(crossing), rank = crossing - crossings.first[h];
      const isNextToV = mesh.origin[h] == v
        ? rank == 0
        : mesh.target(h) == v && rank == crossings.count(h) - 1;
      if (isNextToV) this.merging.push(node);
    }
    return this.merging.length > 1;
  }

  private squaredLength(side: i32): f64 {
    const layout = this.tiling.layout, corners = layout.cornerVertex;
    return squaredDistance(layout.mesh.positions, corners[side], corners[next(side)]);
  }
}

function weightOf(corner: i32, uv: v128): f64 {
  return corner == 0 ? 1 - re(uv) - im(uv) : corner == 1 ? re(uv) : im(uv);
}
