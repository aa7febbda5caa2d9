// Where the source's triangles lie on the domain. Each is a flat triangle, held in the chart of a
// patch that it touches; a rotation on each halfedge relates its chart to its neighbour's. Moving a
// vertex keeps every triangle counter-clockwise, so the map has no folds at any time.

import { filled, NONE } from "../../kernel/assembly/arrays.ts";
import {
  complex,
  conjugate,
  minus,
  plus,
  scaled,
  times,
  unit,
} from "../../kernel/assembly/complex.ts";
import type { Domain } from "./domain.ts";
import {
  faceOf,
  type HalfedgeMesh,
  next,
  previous,
} from "../../collapse/assembly/halfedge_mesh.ts";
import type { Ring } from "./ring.ts";
import { Walk } from "./walk.ts";

export class Layout {
  /** The mesh vertex at the start of each side. */
  cornerVertex: StaticArray<i32>;
  isCorner: StaticArray<bool>;
  walk: Walk;
  /** For each halfedge: where it starts, and the rotation from its twin's chart to its own. */
  private point: StaticArray<v128>;
  private turn: StaticArray<v128>;
  /** For each face: its chart, and a halfedge that starts in that patch (NONE in a whole patch). */
  private chart: StaticArray<i32>;
  private anchor: StaticArray<i32>;

  /** Starts with each face of the base mesh on its own patch. */
  constructor(public mesh: HalfedgeMesh, public domain: Domain) {
    this.cornerVertex = new StaticArray<i32>(3 * domain.patchCount);
    this.isCorner = new StaticArray<bool>(mesh.vertexCount);
    this.walk = new Walk(domain);
    this.point = new StaticArray<v128>(3 * mesh.faceCount);
    this.turn = new StaticArray<v128>(3 * mesh.faceCount);
    this.chart = new StaticArray<i32>(mesh.faceCount);
    this.anchor = filled<i32>(mesh.faceCount, NONE);
    for (let side = 0; side < 3 * domain.patchCount; side++) {
      const h = domain.halfedge[side];
      this.cornerVertex[side] = mesh.origin[h];
      this.isCorner[mesh.origin[h]] = true;
      this.point[h] = domain.corner[side];
      this.chart[faceOf(h)] = faceOf(side);
      if (domain.twin[side] != NONE) this.turn[h] = domain.turnAcross[domain.twin[side]];
    }
  }

  /** Lays the face of `edge`, just restored by splitting off `v`, with no area yet. */
  revive(edge: i32, v: i32): void {
    const leavesV = this.mesh.origin[edge] == v;
    const nearV = leavesV ? previous(edge) : next(edge),
      far = leavesV ? next(edge) : previous(edge);
    const neighbor = this.mesh.twin[nearV];
    this.point[nearV] = this.point[next(neighbor)];
    this.point[next(nearV)] = this.point[neighbor];
    this.point[previous(nearV)] = this.point[leavesV ? edge : nearV];
    this.turn[far] = this.turn[neighbor];
    this.turn[neighbor] = complex(1, 0);
    this.turn[nearV] = complex(1, 0);
  }

  /** Hands the corner at `from` over to `to`. */
  moveCorner(from: i32, to: i32): void {
    this.isCorner[from] = false;
    this.isCorner[to] = true;
    for (let side = 0; side < this.cornerVertex.length; side++) {
      if (this.cornerVertex[side] == from) this.cornerVertex[side] = to;
    }
  }

  /** Unfolds the faces round the origin of `first` into the plane, with that vertex at zero. */
  unfold(ring: Ring, first: i32): void {
    ring.gather(this.mesh, first);
    ring.reserve();
    const point = this.point, last = ring.faceCount - 1;
    let turn = complex(1, 0);
    for (let i = 0; i <= last; i++) {
      const h = ring.halfedge[i];
      ring.turn[i] = turn;
      ring.point[i] = times(turn, minus(point[next(h)], point[h]));
      turn = times(turn, this.turn[previous(h)]);
    }
    const h = ring.halfedge[last];
    ring.point[last + 1] = ring.isOpen
      ? times(ring.turn[last], minus(point[previous(h)], point[h]))
      : ring.point[0];
  }

  /**
   * Walks from the ring's face `slot` to `point`, which must see the whole ring. Returns the
   * rotation from the ring's plane to the chart where the walk ends.
   */
  locate(ring: Ring, slot: i32, point: v128): v128 {
    const h = ring.halfedge[slot], toChart = conjugate(ring.turn[slot]);
    this.walkFromAnchor(faceOf(h), plus(this.point[h], times(toChart, point)));
    return times(this.walk.turn, toChart);
  }

  /** The patch beside a halfedge that runs along a side, from corner to corner. */
  patchBeside(h: i32): i32 {
    this.walkFromAnchor(faceOf(h), scaled(plus(this.point[h], this.point[next(h)]), 0.5));
    return this.walk.patch;
  }

  /** Moves the ring's vertex to `point`. Face `slot` must have had an area before. */
  move(ring: Ring, slot: i32, point: v128): void {
    const toChart = this.locate(ring, slot, point), center = this.walk.end;
    const points = this.point, turns = this.turn, patch = this.walk.patch, still = complex(1, 0);
    let neighbor = plus(center, times(toChart, minus(ring.point[0], point)));
    for (let i = 0, count = ring.faceCount; i < count; i++) {
      const h = ring.halfedge[i], rim = next(h), back = previous(h);
      points[h] = center;
      points[rim] = neighbor;
      points[back] = neighbor = plus(center, times(toChart, minus(ring.point[i + 1], point)));
      turns[h] = still;
      turns[back] = still;
      this.chart[faceOf(h)] = patch;
      this.anchor[faceOf(h)] = h;
      const turn = times(toChart, ring.turn[i]), across = this.mesh.twin[rim];
      if (across == NONE || !v128.any_true(f64x2.ne(turn, still))) continue;
      turns[rim] = unit(times(turn, turns[rim]));
      turns[across] = conjugate(turns[rim]);
    }
  }

  private walkFromAnchor(face: i32, end: v128): void {
    const patch = this.chart[face], anchor = this.anchor[face];
    const start = anchor == NONE ? this.domain.fromUv(patch, 1.0 / 3, 1.0 / 3) : this.point[anchor];
    this.walk.begin(patch, start, end);
    this.walk.finish();
  }
}
