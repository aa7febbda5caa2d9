// Lloyd's relaxation: each sample moves to the centre of mass of its Voronoi cell (eq. 2 of the paper).
// The cells are flooded over the ground's faces, so they pass over seams and never through a wall.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { addScaled, dot, length, lerp, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf } from "../../patching/assembly/halfedge_mesh.ts";
import type { Draft } from "./draft.ts";
import type { Ground } from "./ground.ts";
import { linesAt } from "./lines.ts";

/** Going past the centroid converges in about half as many rounds. */
const OVERSHOOT: f32 = 1.5;
/** No move makes a triangle worse than this, unless it was. */
const POOR: f32 = 0.35;
/** How far under a vertex's old place its move may leave the mesh, in spacings. Tips stay sharp. */
const LEEWAY: f32 = 0.1;
/** A vertex stays where its line turns by more than 25 degrees. */
const STRAIGHT: f32 = 0.9;

export class Relaxer {
  /** For each of the ground's faces: its mass, and the nearest sample with its squared distance. */
  private masses: StaticArray<f32>;
  private owners: StaticArray<i32>;
  private distances: StaticArray<f32>;
  private front: List<i32> = new List<i32>();
  private nextFront: List<i32> = new List<i32>();
  private spokes: List<i32> = new List<i32>();
  /** For each sample, over its cell: the sums of mass times offset, with the mass in w; and of normals. */
  private moments: StaticArray<v128> = new StaticArray<v128>(0);
  private fluxes: StaticArray<v128> = new StaticArray<v128>(0);

  constructor(private draft: Draft, private ground: Ground) {
    const count = ground.areas.length, masses = new StaticArray<f32>(count);
    // Relaxed samples have the square root of the density that weights them.
    for (let face = 0; face < count; face++) {
      const spacing = ground.surface.spacingOver(face), square = spacing * spacing;
      masses[face] = ground.areas[face] / square / square;
    }
    this.masses = masses;
    this.owners = filled<i32>(count, NONE);
    this.distances = new StaticArray<f32>(count);
  }

  step(): void {
    const draft = this.draft, mesh = draft.mesh, ground = this.ground;
    if (this.moments.length < mesh.vertexCount) {
      this.moments = new StaticArray<v128>(mesh.points.length);
      this.fluxes = new StaticArray<v128>(mesh.points.length);
    }
    const moments = this.moments, fluxes = this.fluxes;
    this.flood();
    for (let face = 0; face < ground.areas.length; face++) {
      const v = this.owners[face];
      if (v == NONE) continue;
      const offset = f32x4.replace_lane(sub(ground.centroids[face], mesh.points[v]), 3, 1);
      const normal = ground.normals[face],
        agreement = max<f32>(1 + dot(normal, draft.normals[v]), 0);
      moments[v] = addScaled(moments[v], offset, this.masses[face]);
      fluxes[v] = addScaled(fluxes[v], normal, ground.areas[face] * agreement);
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.outgoing[v] == NONE) continue;
      const mass = f32x4.extract_lane(moments[v], 3);
      if (dot(fluxes[v], fluxes[v]) > 0) draft.normals[v] = normalize(fluxes[v]);
      if (linesAt(mesh, v, this.spokes).length > 0) this.slide(v, this.spokes);
      else if (mass > 0) {
        const moment = f32x4.replace_lane(moments[v], 3, 0);
        this.move(v, addScaled(mesh.points[v], moment, OVERSHOOT / mass), NONE);
      }
      moments[v] = fluxes[v] = f32x4.splat(0);
    }
  }

  private flood(): void {
    const mesh = this.draft.mesh, twin = this.ground.surface.twin;
    let front = this.front, nextFront = this.nextFront;
    this.distances.fill(Infinity);
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.outgoing[v] != NONE) this.claim(this.draft.seats[v], v, front);
    }
    while (front.length > 0) {
      for (let i = 0; i < front.length; i++) {
        const face = front.at(i), v = this.owners[face];
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          if (twin[h] != NONE) this.claim(faceOf(twin[h]), v, nextFront);
        }
      }
      const spent = front;
      front = nextFront;
      nextFront = spent;
      spent.length = 0;
    }
  }

  @inline
  private claim(face: i32, v: i32, front: List<i32>): void {
    const offset = sub(this.ground.centroids[face], this.draft.mesh.points[v]);
    if (dot(offset, offset) >= this.distances[face]) return;
    this.distances[face] = dot(offset, offset);
    this.owners[face] = v;
    front.push(face);
  }

  /** The same in one dimension: evens out the spans on either side of a vertex on a line. */
  private slide(v: i32, lines: List<i32>): void {
    const mesh = this.draft.mesh, a = lines.at(0), b = lines.at(1), here = mesh.points[v];
    if (lines.length != 2 || mesh.line[a] != mesh.line[b]) return;
    const back = sub(here, mesh.points[mesh.otherEnd(a, v)]);
    const ahead = sub(mesh.points[mesh.otherEnd(b, v)], here);
    if (dot(back, ahead) < STRAIGHT * length(back) * length(ahead)) return;
    const step: f32 = 0.5 * (mesh.spanOf(b) - mesh.spanOf(a)) * mesh.spacing[v];
    this.move(v, addScaled(here, normalize(step > 0 ? ahead : back), step), mesh.line[a]);
  }

  /** Goes to the ground by `goal`, or else part of the way, if that does no harm. */
  private move(v: i32, goal: v128, line: i32): void {
    const draft = this.draft, mesh = draft.mesh, walker = draft.walker, here = mesh.points[v];
    const leastShape = min(draft.worstShape(v, v), POOR), leeway = LEEWAY * mesh.spacing[v];
    for (let share: f32 = 1; share > 0.4; share /= 2) {
      if (line == NONE) walker.walk(draft.seats[v], lerp(here, goal, share));
      else if (!walker.walkLine(draft.seats[v], lerp(here, goal, share), line)) break;
      mesh.points[v] = walker.point();
      if (draft.worstShape(v, v) < leastShape || draft.distanceToFan(here, v, v) > leeway) continue;
      draft.seat(v);
      return;
    }
    mesh.points[v] = here;
  }
}
