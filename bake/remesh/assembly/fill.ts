// Relaxation moves samples only a little way. Where thinning left too few, more must be put in.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { add, lerp, normalize } from "../../kernel/assembly/vec3.ts";
import { next } from "../../collapse/assembly/halfedge_mesh.ts";
import { type Draft, shapeSeenFrom } from "./draft.ts";
import { split } from "./edits.ts";

/** An edge is a gap if it spans this many times the mean. */
const GAP: f32 = 1.4;
/** No split makes a triangle worse than this. */
const POOR: f32 = 0.1;

/** Puts a vertex on the ground by the middle of each edge that is far too long. */
export function fillGaps(draft: Draft): void {
  const mesh = draft.mesh, faces = draft.liveFaces();
  // By area, so that specks and tiny handles do not make all other edges look long.
  let sum: f32 = 0, total: f32 = 0;
  for (let i = 0; i < faces.length; i++) {
    for (let h = 3 * faces.at(i); h < 3 * faces.at(i) + 3; h++) {
      const span = mesh.spanOf(h), weight = min<f32>(span * span, 0.5);
      sum += weight * span;
      total += weight;
    }
  }
  for (let i = 0; i < faces.length; i++) {
    for (let h = 3 * faces.at(i); h < 3 * faces.at(i) + 3; h++) {
      if (mesh.isEdge(h) && mesh.spanOf(h) > GAP * sum / total) fill(draft, h);
    }
  }
}

function fill(draft: Draft, h: i32): void {
  const mesh = draft.mesh, walker = draft.walker, a = mesh.origin[h], b = mesh.target(h);
  const middle = lerp(mesh.points[a], mesh.points[b], 0.5);
  if (mesh.line[h] == NONE) walker.walk(draft.seats[a], middle);
  else if (!walker.walkLine(draft.seats[a], middle, mesh.line[h])) return;
  const point = walker.point(), normal = normalize(add(draft.normals[a], draft.normals[b]));
  if (!fits(draft, h, point, normal)) return;
  if (mesh.twin[h] != NONE && !fits(draft, mesh.twin[h], point, normal)) return;
  const v = split(mesh, h, point);
  draft.admit();
  draft.seat(v);
  draft.normals[v] = normal;
}

/** Whether both halves of the face of `h` would have a fair shape. */
function fits(draft: Draft, h: i32, point: v128, normal: v128): bool {
  const mesh = draft.mesh, normals = draft.normals, apex = mesh.points[mesh.apex(h)];
  const up = add(normal, normals[mesh.apex(h)]);
  return shapeSeenFrom(add(up, normals[mesh.origin[h]]), mesh.at(h), point, apex) > POOR &&
    shapeSeenFrom(add(up, normals[mesh.target(h)]), point, mesh.at(next(h)), apex) > POOR;
}
