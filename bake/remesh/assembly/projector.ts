// Finds the point of the source that a point of the new mesh stands for: the one that is seen there
// from above. A walk keeps to the triangle's own part, and a short ray finds what covers that.

import { Bvh } from "../../compare/assembly/bvh.ts";
import { Nearest } from "../../compare/assembly/nearest.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import {
  addScaled,
  cross,
  dot,
  length,
  lerp,
  normalize,
  storeVec3,
  sub,
} from "../../kernel/assembly/vec3.ts";
import type { Charted } from "./charted.ts";
import { Rays } from "./rays.ts";
import type { Surface } from "./surface.ts";
import { Walker } from "./walker.ts";

/** Layers that are nearer than this many times the RMS error may cross in the new mesh. */
const CROSSING: f32 = 3;
/** A corner is looked up this far towards the middle, as two parts may touch at it. */
const INSET: f32 = 0.01;
/** A walk has found the ray if it ends within this many texels. */
const SLACK: f32 = 2;
/** Heights that are nearer than this are one, in a model that lies within -1..1. */
const ROUNDING: f32 = 1e-6;

export class Projector {
  /** The surface's face under the last answer. */
  face: i32 = NONE;
  private walker: Walker;
  private nearest: Nearest;
  private rays: Rays;
  /** How far over the new mesh another layer may lie, and still be painted on it. */
  private cover: f32 = 0;
  /** Of the present triangle: the faces under its corners, and its longest side. */
  private seats: StaticArray<i32> = new StaticArray<i32>(3);
  private size: f32 = 0;

  /** Faces that are `sheer` let others show through, so they neither cover nor are covered. */
  constructor(public surface: Surface, private mesh: Charted, private sheer: StaticArray<bool>) {
    const positions = new StaticArray<f32>(3 * surface.vertexCount);
    for (let v = 0; v < surface.vertexCount; v++) storeVec3(positions, v, surface.points[v]);
    const tree = new Bvh(positions, surface.origin);
    this.walker = new Walker(surface);
    this.nearest = new Nearest(tree);
    this.rays = new Rays(tree);
    this.cover = CROSSING * this.rmsError();
  }

  /** Takes up one of the new mesh's triangles. */
  enter(first: i32): void {
    const mesh = this.mesh, up = normalize(mesh.doubleArea(first)), middle = mesh.centroid(first);
    this.size = 0;
    for (let k = 0; k < 3; k++) {
      const corner = mesh.cornerAt(first + k);
      this.size = max(this.size, length(sub(mesh.cornerAt(first + (k + 1) % 3), corner)));
      this.seats[k] = this.seatOf(lerp(corner, middle, INSET), up);
    }
    this.walker.face = this.seats[0];
  }

  project(point: v128, up: v128, texelSize: f32): v128 {
    const isOnRay = this.walk(point, up, SLACK * texelSize), own = this.walker.point();
    this.face = this.walker.face;
    if (this.sheer[this.face]) return own;
    const offset = sub(own, point), height = dot(offset, up);
    const low = isOnRay ? height + ROUNDING : -this.size;
    const high = max(isOnRay ? height : length(offset), 0) + this.cover;
    const face = this.rays.highest(point, up, low, high, this.sheer);
    if (face == NONE) return own;
    this.face = face;
    return addScaled(point, up, this.rays.height);
  }

  /** A walk that ends beside the ray has met an overhang, so it is tried from each corner too. */
  private walk(point: v128, up: v128, slack: f32): bool {
    const walker = this.walker;
    walker.walkAlong(walker.face, point, up);
    for (let k = 0; length(cross(sub(walker.point(), point), up)) > slack; k++) {
      if (k == 3) return false;
      const face = walker.face, distance = walker.squaredDistance;
      walker.walkAlong(this.seats[k], point, up);
      if (walker.squaredDistance > distance) walker.walkAlong(face, point, up);
    }
    return true;
  }

  /** The nearest face, unless that is the far side of a thin wall. */
  private seatOf(point: v128, up: v128): i32 {
    const reach: f32 = 2 * this.nearest.distance(point) + this.cover + ROUNDING;
    const face = this.nearest.tree.triangle(this.nearest.slot);
    if (dot(this.surface.areaVector(face), up) > 0) return face;
    const facing = this.rays.highest(point, up, -reach, reach, null);
    return facing == NONE ? face : facing;
  }

  /** From the middles of the new triangles to the source, by area. */
  private rmsError(): f32 {
    const mesh = this.mesh;
    let sum: f64 = 0, total: f64 = 0;
    for (let first = 0; first < mesh.indices.length; first += 3) {
      const gap = this.nearest.distance(mesh.centroid(first));
      sum += length(mesh.doubleArea(first)) * gap * gap;
      total += length(mesh.doubleArea(first));
    }
    return total > 0 ? f32(sqrt(sum / total)) : 0;
  }
}
