// The three edits of a `Surface`. Whether one is wise is for its caller to say.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { faceOf, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Surface } from "./surface.ts";

/** Puts a new vertex at `point` on the edge of `h`, and returns it. */
export function split(s: Surface, h: i32, point: v128): i32 {
  if (s.vertexCount == s.points.length) s.reserve(s.vertexCount + s.vertexCount / 2 + 1, 0);
  if (s.faceCount + 2 > s.source.length) s.reserve(0, s.faceCount + s.faceCount / 2 + 2);
  const v = s.vertexCount++, other = s.twin[h], line = s.line[h];
  s.points[v] = point;
  s.spacing[v] = s.spacingAlong(h);
  const rest = splitFace(s, h, v);
  join(s, rest, other, line);
  if (other != NONE) join(s, splitFace(s, other, v), h, line);
  s.outgoing[v] = rest;
  return v;
}

/** Ends `h` at `v`. Returns the new face's halfedge that goes on from there. */
function splitFace(s: Surface, h: i32, v: i32): i32 {
  const rest = 3 * s.faceCount++, far = next(h), end = s.origin[far];
  s.source[faceOf(rest)] = s.source[faceOf(h)];
  s.origin[rest] = v;
  s.origin[rest + 1] = end;
  s.origin[rest + 2] = s.apex(h);
  s.origin[far] = v;
  join(s, rest + 1, s.twin[far], s.line[far]);
  join(s, rest + 2, far, NONE);
  if (s.outgoing[end] == far) s.outgoing[end] = rest + 1;
  return rest;
}

/** Turns an inner edge to join the apexes of its two faces. */
export function flip(s: Surface, h: i32): void {
  const g = s.twin[h], a = s.origin[h], b = s.origin[g], c = s.apex(h), d = s.apex(g);
  // The sides that end at c and d stay where they are, and those that leave them change faces.
  const ca = previous(h), db = previous(g), outsideCa = s.twin[ca], outsideDb = s.twin[db];
  const lineCa = s.line[ca], lineDb = s.line[db];
  s.origin[h] = d;
  s.origin[g] = c;
  join(s, h, outsideDb, lineDb);
  join(s, g, outsideCa, lineCa);
  join(s, ca, db, NONE);
  if (s.outgoing[a] == h) s.outgoing[a] = next(g);
  if (s.outgoing[b] == g) s.outgoing[b] = next(h);
  if (s.outgoing[c] == ca) s.outgoing[c] = g;
  if (s.outgoing[d] == db) s.outgoing[d] = h;
}

/** Merges `v`, one end of the edge of `h`, into the other. */
export function collapse(s: Surface, h: i32, v: i32): void {
  const kept = s.otherEnd(h, v), first = s.outgoing[v], other = s.twin[h];
  for (let g = first; g != NONE; g = s.around(g, first)) s.origin[g] = kept;
  s.outgoing[v] = NONE;
  const left = removeFace(s, h), right = other == NONE ? left : removeFace(s, other);
  restartFan(s, left);
  restartFan(s, next(left));
  restartFan(s, right);
  restartFan(s, next(right));
}

/** Closes a face whose side `h` has shrunk to nothing. Returns a halfedge along the seam. */
function removeFace(s: Surface, h: i32): i32 {
  const a = s.twin[next(h)], b = s.twin[previous(h)], seam = a != NONE ? a : b;
  join(s, seam, a != NONE ? b : NONE, max(s.line[next(h)], s.line[previous(h)]));
  s.origin[h] = s.origin[next(h)] = s.origin[previous(h)] = NONE;
  return seam;
}

function restartFan(s: Surface, first: i32): void {
  let h = first;
  while (s.twin[h] != NONE && next(s.twin[h]) != first) h = next(s.twin[h]);
  s.outgoing[s.origin[first]] = h;
}

function join(s: Surface, h: i32, other: i32, line: i32): void {
  s.twin[h] = other;
  s.line[h] = line;
  if (other == NONE) return;
  s.twin[other] = h;
  s.line[other] = line;
}
