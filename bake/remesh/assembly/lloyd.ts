// Lloyd's relaxation: each sample moves to the centre of mass of its Voronoi cell (eq. 2 of the paper).
// That alone would roll samples off ridges and tips, so the planes of its cell hold each one too.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  lerp,
  normalize,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import type { Cell, Cells } from "./cells.ts";
import { cornerMoment } from "./corner_moment.ts";
import type { Draft } from "./draft.ts";
import { linesAt } from "./lines.ts";

/** How many times as much a squared distance from the cell's planes counts as one from its centroid. */
const PLANE_WEIGHT: f32 = 10;
/** Going past the centroid converges in about half as many rounds. */
const OVERSHOOT: f32 = 1.5;
/** No move makes a triangle worse than this, unless it was. */
const POOR: f32 = 0.35;
/** How far under a vertex's old place its move may leave the mesh, in spacings. Tips stay sharp. */
const LEEWAY: f32 = 0.1;
/** A vertex stays where its line turns by more than 25 degrees. */
const STRAIGHT: f32 = 0.9;

export class Relaxer {
  private spokes: List<i32> = new List<i32>();

  constructor(private draft: Draft, private cells: Cells) {}

  /**
   * One that is not `overGround` keeps the last planes, and takes its centroids from the mesh's own
   * triangles. That is far cheaper, and does not stall once moves are smaller than the ground's faces.
   */
  step(overGround: bool): void {
    const mesh = this.draft.mesh;
    if (overGround) this.cells.measure();
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.outgoing[v] == NONE) continue;
      if (linesAt(mesh, v, this.spokes).length > 0) {
        this.slide(v, this.spokes);
        continue;
      }
      const cell = this.cells.of(v), here = mesh.points[v];
      const moment = overGround ? cell.moment : this.momentOfFan(v);
      if (!(wOf(moment) > 0)) continue;
      const centroid = addScaled(here, withoutW(moment), 1 / wOf(moment));
      this.move(v, lerp(here, heldByPlanes(cell, centroid), OVERSHOOT), NONE);
    }
  }

  private momentOfFan(v: i32): v128 {
    const mesh = this.draft.mesh, first = mesh.outgoing[v];
    let moment = f32x4.splat(0);
    for (let h = first; h != NONE; h = mesh.around(h, first)) {
      moment = add(moment, cornerMoment(mesh, h));
    }
    return moment;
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

/** The point that is nearest to both `centroid` and the cell's planes, by Cramer's rule. */
function heldByPlanes(cell: Cell, centroid: v128): v128 {
  const area = xOf(cell.x) + yOf(cell.y) + zOf(cell.z);
  if (!(area > 0)) return centroid;
  const weight = PLANE_WEIGHT / area;
  const x = addScaled(vec3(1, 0, 0), withoutW(cell.x), weight);
  const y = addScaled(vec3(0, 1, 0), withoutW(cell.y), weight);
  const z = addScaled(vec3(0, 0, 1), withoutW(cell.z), weight);
  const pull = vec3(wOf(cell.x), wOf(cell.y), wOf(cell.z));
  const sum = addScaled(sub(centroid, cell.site), pull, weight);
  const solution = vec3(dot(sum, cross(y, z)), dot(sum, cross(z, x)), dot(sum, cross(x, y)));
  return addScaled(cell.site, solution, 1 / dot(x, cross(y, z)));
}

function wOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}

function withoutW(a: v128): v128 {
  return f32x4.replace_lane(a, 3, 0);
}
