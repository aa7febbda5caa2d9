// A chord is an inner edge between two border vertices. A patch's border side is straight, so the
// triangles between it and a chord would have no area. Chords are split here, and decimation makes
// no new ones. The same goes for edges between two vertices of one rail.

import { List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { lerp, loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import { faceOf, HalfedgeMesh, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Rails } from "./rails.ts";

/** One halfedge of each of the border's chords, but for those whose ends are pinned. */
export function borderChords(mesh: HalfedgeMesh, isPinned: StaticArray<bool>): List<i32> {
  const chords = new List<i32>();
  for (let h = 0; h < 3 * mesh.faceCount; h++) {
    const isChord = mesh.isBorder(mesh.origin[h]) && mesh.isBorder(mesh.target(h));
    if (h < mesh.twin[h] && isChord && !isPinned[mesh.origin[h]]) chords.push(h);
  }
  return chords;
}

/** Likewise for the rails. */
export function railChords(
  mesh: HalfedgeMesh,
  isPinned: StaticArray<bool>,
  rails: Rails,
): List<i32> {
  const chords = new List<i32>();
  for (let h = 0; h < 3 * mesh.faceCount; h++) {
    const v = mesh.origin[h];
    if (h < mesh.twin[h] && rails.isChord(v, mesh.target(h)) && !isPinned[v]) chords.push(h);
  }
  return chords;
}

/** The mesh with a vertex in the middle of each chord. Their ends go to `ends`. */
export function splitChords(mesh: HalfedgeMesh, chords: List<i32>, ends: List<i32>): HalfedgeMesh {
  if (chords.length == 0) return mesh;

  const faceCount = mesh.faceCount + 2 * chords.length;
  const vertexCount = mesh.vertexCount + chords.length;
  const positions = resized<f32>(mesh.positions, 3 * vertexCount);
  const splitter = new Splitter(mesh, faceCount);
  for (let i = 0; i < chords.length; i++) {
    const h = splitter.whereIs(chords.at(i)), other = splitter.twin[h];
    const middle = mesh.vertexCount + i;
    ends.push(splitter.origin[h]);
    ends.push(splitter.origin[other]);
    const from = loadVec3(positions, splitter.origin[h]);
    storeVec3(positions, middle, lerp(from, loadVec3(positions, splitter.origin[other]), 0.5));
    const rest = splitter.splitFace(h, middle), otherRest = splitter.splitFace(other, middle);
    splitter.link(h, otherRest);
    splitter.link(other, rest);
  }
  const origin = splitter.origin, twin = splitter.twin;
  return new HalfedgeMesh(vertexCount, faceCount, positions, origin, twin, splitter.sourceFace);
}

class Splitter {
  origin: StaticArray<i32>;
  twin: StaticArray<i32>;
  sourceFace: StaticArray<i32>;
  /** Where a halfedge went when its face was split; 0 if it is still in place. */
  private movedTo: StaticArray<i32>;
  private faceCount: i32;

  constructor(mesh: HalfedgeMesh, capacity: i32) {
    this.origin = resized<i32>(mesh.origin, 3 * capacity);
    this.twin = resized<i32>(mesh.twin, 3 * capacity);
    this.sourceFace = resized<i32>(mesh.sourceFace, capacity);
    this.movedTo = new StaticArray<i32>(3 * capacity);
    this.faceCount = mesh.faceCount;
  }

  whereIs(h: i32): i32 {
    while (this.movedTo[h] != 0) h = this.movedTo[h];
    return h;
  }

  link(a: i32, b: i32): void {
    this.twin[a] = b;
    if (b != NONE) this.twin[b] = a;
  }

  /** Ends `h` at `middle`, and returns the rest of it, in a new face. */
  splitFace(h: i32, middle: i32): i32 {
    const after = next(h), rest = 3 * this.faceCount;
    this.sourceFace[this.faceCount++] = this.sourceFace[faceOf(h)];
    this.origin[rest] = middle;
    this.origin[rest + 1] = this.origin[after];
    this.origin[rest + 2] = this.origin[previous(h)];
    this.origin[after] = middle;
    this.link(rest + 1, this.twin[after]);
    this.link(rest + 2, after);
    if (this.movedTo[after] == 0) this.movedTo[after] = rest + 1;
    return rest;
  }
}
