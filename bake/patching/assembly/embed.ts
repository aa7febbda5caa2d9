// Lays the source on the domain from coarse to fine, as Praun and Hoppe 2003 do on the sphere. The
// collapses are undone in turn; each vertex comes back at a point that sees its whole ring, and is
// then relaxed. Relaxing while the mesh is coarse settles the map's large features cheaply.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { checkpoint } from "../../kernel/assembly/host.ts";
import { complex, inner, minus, plus, scaled, times } from "../../kernel/assembly/complex.ts";
import type { History } from "./decimate.ts";
import { Distortion } from "./distortion.ts";
import type { Layout } from "./layout.ts";
import type { Rails } from "./rails.ts";
import { Ring } from "./ring.ts";

const MOST_SWEEPS = 16;
/** A ring with more relative energy than this is cramped, and its neighbours make room at once. */
const CRAMPED: f64 = 8;
/** No ring is given more than this to put its vertex back on its rail. */
const CRUSHED: f64 = 64;
/** The widest fan, as a share of the widest possible, that a vertex takes from a corner. */
const COMFORTABLE_FAN: f64 = 0.85;
/** Rounds in which a ring makes way for a vertex that is off its rail. */
const RAIL_ROUNDS = 8;
const CHECKPOINT_VERTICES = 1024;

export class Embedder {
  private ring: Ring;
  private distortion: Distortion;
  private isPlaced: StaticArray<bool>;
  /** The same, in memory order, as of the last round. */
  private placed: List<i32>;
  private neighbors: List<i32> = new List<i32>();

  constructor(private layout: Layout, guide: StaticArray<f32>, private rails: Rails) {
    const ring = new Ring();
    this.ring = ring;
    this.distortion = new Distortion(ring, guide);
    this.placed = new List<i32>(layout.mesh.vertexCount);
    this.isPlaced = new StaticArray<bool>(layout.mesh.vertexCount);
  }

  /**
   * Returns NONE, or a vertex for which there was no room. A round of about `relaxations` follows
   * each time that the vertices have grown by the factor `growth`, and the last follows them all.
   */
  run(history: History, growth: f64, relaxations: i32): i32 {
    const mesh = this.layout.mesh, count = history.edges.length;
    const firstRound = f64(this.layout.domain.patchCount) / 4;
    let roundsLeft = i32(Math.log(max(count / firstRound, 1)) / Math.log(growth));
    let nextRound = i32(count / growth ** roundsLeft);
    for (let placed = 1, i = count - 1; i >= 0; placed++, i--) {
      const edge = history.edges.at(i), v = history.vertices.at(i);
      mesh.split(edge, v);
      this.rails.restore(v);
      this.layout.revive(edge, v);
      if (mesh.twin[edge] != NONE) this.layout.revive(mesh.twin[edge], v);
      if (!this.separate(edge, v)) return v;
      if (placed % CHECKPOINT_VERTICES == 0) checkpoint();
      if (placed < nextRound) continue;
      nextRound = i32(count / growth ** --roundsLeft);
      this.sweep(max(1, min(MOST_SWEEPS, relaxations / placed)));
    }
    return NONE;
  }

  /** Draws apart the two ends of `edge`, which lie on one point. */
  private separate(edge: i32, v: i32): bool {
    const layout = this.layout, kept = layout.mesh.origin[edge] + layout.mesh.target(edge) - v;
    this.unfoldFrom(edge, v);
    if (!layout.isCorner[kept]) return this.place(kept);

    // A rail may turn by any angle at a corner, but runs straight on elsewhere. Where the faces of
    // `v` take more than half a turn on one side, it becomes the corner.
    if (this.rails.holds(v) && this.rails.holds(kept) && this.railShare(kept) > COMFORTABLE_FAN) {
      const own = this.railShare(kept);
      this.unfoldFrom(edge, kept);
      if (this.railShare(v) < min(own, 1)) {
        layout.moveCorner(kept, v);
        return this.place(v);
      }
      this.unfoldFrom(edge, v);
    }

    // More than a full turn of faces may meet at a corner, and a flat vertex cannot take them all.
    // Then `v` becomes the corner, and the other end takes the rest.
    const share = this.fanShare();
    const widest = this.rails.touches(kept) ? 1.0 : COMFORTABLE_FAN;
    if (share > widest && layout.mesh.isBorder(kept) == layout.mesh.isBorder(v)) {
      this.unfoldFrom(edge, kept);
      if (this.fanShare() < min(share, 1)) {
        layout.moveCorner(kept, v);
        return this.place(v);
      }
      this.unfoldFrom(edge, v);
    }
    return share < 1 && this.place(kept);
  }

  /** A closed ring must start at `edge`, which has no direction to unfold across yet. */
  private unfoldFrom(edge: i32, v: i32): void {
    const mesh = this.layout.mesh, leaving = mesh.origin[edge] == v ? edge : mesh.twin[edge];
    this.layout.unfold(this.ring, mesh.isBorder(v) ? mesh.outgoing[v] : leaving);
    this.ring.constrain(this.rails);
  }

  private fanShare(): f64 {
    return this.ring.angle() / (this.ring.isOpen ? Math.PI : 2 * Math.PI);
  }

  /** The wider of the fans on the two sides of the rail, as a share of half a turn. */
  private railShare(staying: i32): f64 {
    const ring = this.ring, onward = ring.vertex[ring.before] == staying ? ring.after : ring.before;
    return max(ring.angleOf(0, onward), ring.angleOf(onward, ring.faceCount)) / Math.PI;
  }

  /** Moves the ring's centre off its neighbour `staying`. */
  private place(staying: i32): bool {
    const ring = this.ring, distortion = this.distortion;
    const firstOld = ring.vertex[0] == staying ? 1 : 0;
    distortion.measure();
    let point = distortion.guess();
    if (distortion.energy(point) == Infinity && ring.before != NONE) {
      const onward = ring.vertex[ring.before] == staying ? ring.after : ring.before;
      point = this.firstWithRoom(ring.point[onward]);
    }
    const isDerailed = !ring.isOpen && ring.before != NONE && distortion.energy(point) == Infinity;
    if (isDerailed) ring.before = NONE;
    if (distortion.energy(point) == Infinity && !ring.isOpen) {
      // Close enough to where it was, the middle of its fan always sees the ring.
      const half = ring.angle() / 2;
      point = this.firstWithRoom(times(ring.point[1], complex(Math.cos(half), Math.sin(half))));
    }
    if (distortion.energy(point) == Infinity) return false;
    point = distortion.improve(point);
    for (let i = 0; i < 16 && distortion.relative > CRAMPED; i++) point = distortion.improve(point);
    this.layout.move(ring, firstOld, point);
    this.isPlaced[ring.center] = true;
    // Each round ends with the ring of this same vertex.
    const rounds = isDerailed ? RAIL_ROUNDS : i32(distortion.relative > CRAMPED);
    for (let round = 0; round < rounds; round++) this.makeRoom();
    return true;
  }

  /** Halves a way from the ring's centre until its end sees the ring, or there is no way left. */
  private firstWithRoom(way: v128): v128 {
    let point = scaled(way, 0.5);
    for (let i = 0; i < 40 && this.distortion.energy(point) == Infinity; i++) {
      point = scaled(point, 0.5);
    }
    return point;
  }

  private makeRoom(): void {
    const neighbors = this.neighbors;
    neighbors.length = 0;
    for (let i = 0; i <= this.ring.faceCount; i++) neighbors.push(this.ring.vertex[i]);
    neighbors.push(this.ring.center);
    for (let i = 0; i < 2 * neighbors.length; i++) this.relax(neighbors.at(i % neighbors.length));
  }

  private sweep(count: i32): void {
    const placed = this.placed;
    placed.length = 0;
    for (let v = 0; v < this.isPlaced.length; v++) if (this.isPlaced[v]) placed.push(v);
    for (let sweep = 0; sweep < count; sweep++) {
      for (let i = 0; i < placed.length; i++) this.relax(placed.at(i));
    }
  }

  private relax(v: i32): void {
    if (this.layout.isCorner[v]) return;
    const ring = this.ring;
    this.layout.unfold(ring, this.layout.mesh.outgoing[v]);
    ring.constrain(this.rails);
    this.distortion.measure();
    const start = ring.isOpen || ring.before == NONE ? complex(0, 0) : this.towardsRail();
    const point = this.distortion.improve(start), across = minus(ring.point[1], ring.point[0]);
    const isWorthIt = inner(point, point) > 1e-6 * inner(across, across) || inner(start, start) > 0;
    if (isWorthIt) this.layout.move(ring, 0, point);
  }

  /** The way from the ring's centre to the line of its rail, or as much of it as there is room for. */
  private towardsRail(): v128 {
    const ring = this.ring, from = ring.point[ring.before];
    const line = minus(ring.point[ring.after], from);
    const way = plus(from, scaled(line, -inner(from, line) / inner(line, line)));
    if (!(inner(way, way) > 1e-24 * inner(line, line))) return complex(0, 0);
    const limit = max(
      this.distortion.energy(complex(0, 0)),
      CRUSHED * this.distortion.leastEnergy(),
    );
    for (let share: f64 = 1; share > 0.01; share /= 2) {
      if (this.distortion.energy(scaled(way, share)) <= limit) return scaled(way, share);
    }
    return complex(0, 0);
  }
}
