// Which half-edge collapses are allowed, and what they cost.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { cross, dot, length, lerp, loadVec3, normalize, sub } from "../../kernel/assembly/vec3.ts";
import type { Fan } from "../../collapse/assembly/fan.ts";
import { type HalfedgeMesh, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import { Link, Obstacle } from "../../collapse/assembly/link.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";

/** Moving costs a little even along a plane, which keeps flat regions' patches compact. */
const DISTANCE_SHARE: f64 = 2e-4;
/** How much more a border's outline weighs than the surface beside it. */
const BORDER_WEIGHT: f64 = 4;
/** Triangles worse than this (1 is equilateral) make poor patches, and cost more. */
const GOOD_QUALITY: f64 = 0.5;
const WORST_QUALITY: f64 = 0.01;
/** A face that turns further than this cosine is close to folding over. */
const LEAST_TURN_COSINE: f64 = 0.25;
/** Folds are a last resort, not forbidden: only the patches' shapes depend on them. */
const FOLD_PENALTY: f64 = 100;
/** The most faces that a vertex may gather. Round handles, more would make very wide corners. */
const INNER_FAN = 10;
const BORDER_FAN = 6;

/** WASM's own `min` and `select` of floats both branch. */
function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export class CollapseCost {
  private quadrics: Quadrics;
  private link: Link;

  constructor(private mesh: HalfedgeMesh, private guide: StaticArray<f32>) {
    const quadrics = new Quadrics(mesh.vertexCount);
    this.quadrics = quadrics;
    this.link = new Link(mesh);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      const v = mesh.origin[h], point = loadVec3(mesh.positions, v);
      const edge = sub(loadVec3(mesh.positions, mesh.target(h)), point);
      const normal = cross(edge, sub(loadVec3(mesh.positions, mesh.apex(h)), point));
      quadrics.addPlane(v, normalize(normal), point, length(normal));
      if (mesh.twin[h] != NONE) continue;
      const outward = normalize(cross(edge, normal)), weight = BORDER_WEIGHT * dot(edge, edge);
      quadrics.addPlane(v, outward, point, weight);
      quadrics.addPlane(mesh.target(h), outward, point, weight);
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      quadrics.addPoint(v, loadVec3(mesh.positions, v), DISTANCE_SHARE);
    }
  }

  noteCollapse(v: i32, kept: i32): void {
    this.quadrics.merge(kept, v);
  }

  /** The squared error of moving `v` onto `kept`. */
  @inline
  error(v: i32, kept: i32): f64 {
    return this.quadrics.meanSquaredDistance(v, loadVec3(this.mesh.positions, kept));
  }

  /** A factor of at least 1 for the slivers and folds that moving the fan's centre would make. */
  penalty(fan: Fan, kept: i32): f64 {
    const guide = this.guide, vertex = fan.vertex;
    const to = loadVec3(guide, kept), from = sub(loadVec3(guide, fan.center), to);
    // Everything is squared, to spare the roots.
    let worst = GOOD_QUALITY * GOOD_QUALITY, folds = false;
    let b = sub(loadVec3(guide, vertex[0]), to);
    for (let i = 0; i < fan.faceCount; i++) {
      const a = b;
      b = sub(loadVec3(guide, vertex[i + 1]), to);
      const rim = sub(b, a), before = cross(sub(a, from), rim), after = cross(a, rim);
      const area: f64 = dot(after, after), turn: f64 = dot(before, after);
      const sides: f64 = dot(rim, rim) + dot(a, a) + dot(b, b);
      const quality = 12 * area / (sides * sides + f64.MIN_NORMAL_VALUE);
      const leastTurn = LEAST_TURN_COSINE * LEAST_TURN_COSINE * dot(before, before) * area;
      // No branches: which faces go is as good as random.
      const stays = i32(vertex[i] != kept) & i32(vertex[i + 1] != kept);
      worst = lesser(worst, quality + f64(1 - stays));
      folds = bool(i32(folds) | stays & i32(turn * abs(turn) < leastTurn));
    }
    const sliver = GOOD_QUALITY * GOOD_QUALITY / max(worst, WORST_QUALITY * WORST_QUALITY);
    return sliver * (folds ? FOLD_PENALTY : 1);
  }

  /**
   * Whether the fan's centre could go to `kept`, and come back to its own place on the line from
   * there to `onward`, with no face turned over. If not, its neighbours must slide far.
   */
  fitsOnLine(fan: Fan, kept: i32, onward: i32): bool {
    const guide = this.guide, from = loadVec3(guide, fan.center), start = loadVec3(guide, kept);
    const end = loadVec3(guide, onward), before = length(sub(from, start));
    const back = lerp(start, end, before / (before + length(sub(end, from))));
    for (let i = 0; i < fan.faceCount; i++) {
      const a = loadVec3(guide, fan.vertex[i]), rim = sub(loadVec3(guide, fan.vertex[i + 1]), a);
      const normal = cross(sub(a, from), rim),
        goes = fan.vertex[i] == kept || fan.vertex[i + 1] == kept;
      if (dot(normal, cross(sub(a, back), rim)) < 0) return false;
      if (!goes && dot(normal, cross(sub(a, start), rim)) < 0) return false;
    }
    return true;
  }

  /** Whether collapsing the fan along `edge` leaves a manifold with its topology and no chord. */
  isAllowed(fan: Fan, edge: i32): bool {
    const mesh = this.mesh, link = this.link, other = mesh.twin[edge];
    const kept = mesh.otherEnd(edge, fan.center);
    if (other == NONE) {
      if (mesh.twin[next(edge)] == NONE || mesh.twin[previous(edge)] == NONE) return false;
    } else if (mesh.isBorder(kept)) {
      const left = mesh.apex(edge), right = mesh.apex(other);
      for (let i = 0; i < fan.faceCount; i++) {
        const a = fan.vertex[i];
        if (a != kept && a != left && a != right && mesh.isBorder(a)) return false;
      }
    }
    return link.test(fan, edge) == Obstacle.Clear &&
      link.facesAfter <= max(link.keptFaces, mesh.isBorder(kept) ? BORDER_FAN : INNER_FAN);
  }
}
