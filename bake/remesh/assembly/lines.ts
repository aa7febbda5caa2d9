// Finds the edges that the new mesh must follow, and numbers the chains that they form.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import { faceOf, HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { hardEdges } from "../../patching/assembly/sharp_edges.ts";
import type { Surface } from "./surface.ts";

/** A line that has no number yet. */
const FOUND = i32.MAX_VALUE;

/**
 * Marks the borders, then the hard edges, then the edges between `regions` of the source's
 * triangles. Each of the last two kinds is left out if the lines would need over `mostVertices`.
 * Returns whether the regions are outlined.
 */
export function markLines(s: Surface, regions: StaticArray<u16>, mostVertices: f32): bool {
  const borders = new List<i32>(), outlines = new List<i32>();
  for (let h = 0; h < 3 * s.faceCount; h++) {
    const other = s.twin[h];
    if (other == NONE) borders.push(h);
    else if (other < h && regions[s.source[faceOf(h)]] != regions[s.source[faceOf(other)]]) {
      outlines.push(h);
    }
  }
  mark(s, borders, Infinity);
  mostVertices -= mark(s, creasesOf(s), mostVertices);
  mark(s, outlines, mostVertices);

  const spokes = new List<i32>();
  for (let h = 0; h < 3 * s.faceCount; h++) {
    if (s.line[h] != FOUND) continue;
    setLine(s, h, h);
    follow(s, s.origin[h], h, spokes);
    follow(s, s.target(h), h, spokes);
  }
  for (let i = 0; i < outlines.length; i++) if (s.line[outlines.at(i)] == NONE) return false;
  return true;
}

/** Leaves only the borders. Returns whether there was more. */
export function eraseCreases(s: Surface): bool {
  let hadAny = false;
  for (let h = 0; h < 3 * s.faceCount; h++) {
    if (!s.isEdge(h) || s.twin[h] == NONE || s.line[h] == NONE) continue;
    setLine(s, h, NONE);
    hadAny = true;
  }
  return hadAny;
}

/** The edges at `v` that are on lines. */
export function linesAt(s: Surface, v: i32, spokes: List<i32>): List<i32> {
  const count = s.spokesOf(v, spokes).length;
  spokes.length = 0;
  for (let i = 0; i < count; i++) if (s.line[spokes.at(i)] != NONE) spokes.push(spokes.at(i));
  return spokes;
}

function creasesOf(s: Surface): List<i32> {
  const positions = new StaticArray<f32>(3 * s.vertexCount);
  for (let v = 0; v < s.vertexCount; v++) storeVec3(positions, v, s.points[v]);
  const mesh = new HalfedgeMesh(s.vertexCount, s.faceCount, positions, s.origin, s.twin, s.source);
  return hardEdges(mesh, new StaticArray<bool>(s.vertexCount));
}

/** Returns about how many vertices the new lines need. */
function mark(s: Surface, edges: List<i32>, mostVertices: f32): f32 {
  const degrees = new StaticArray<i32>(s.vertexCount);
  let needed: f32 = 0;
  for (let i = 0; i < edges.length; i++) {
    const h = edges.at(i);
    if (s.line[h] != NONE) continue;
    needed += s.spanOf(h);
    if (++degrees[s.origin[h]] == 3) needed++;
    if (++degrees[s.target(h)] == 3) needed++;
  }
  if (needed > mostVertices) return 0;
  for (let i = 0; i < edges.length; i++) setLine(s, edges.at(i), FOUND);
  return needed;
}

/** Numbers a chain from `v` on, up to a junction. */
function follow(s: Surface, v: i32, line: i32, spokes: List<i32>): void {
  while (linesAt(s, v, spokes).length == 2) {
    const h = spokes.at(s.line[spokes.at(0)] == FOUND ? 0 : 1);
    if (s.line[h] != FOUND) return;
    setLine(s, h, line);
    v = s.otherEnd(h, v);
  }
}

function setLine(s: Surface, h: i32, line: i32): void {
  s.line[h] = line;
  if (s.twin[h] != NONE) s.line[s.twin[h]] = line;
}
