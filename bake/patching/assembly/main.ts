// The patching kernel's entry points, called in this order by ../patch_mesh.ts.

import { List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { borderChords, railChords, splitChords } from "./chords.ts";
import { Crossings } from "./crossings.ts";
import { Cutter } from "./cut.ts";
import { Decimator, History } from "./decimate.ts";
import { Domain } from "./domain.ts";
import { Embedder } from "./embed.ts";
import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Layout } from "./layout.ts";
import { leewaysOf } from "./leeway.ts";
import { Soup } from "../../collapse/assembly/manifold.ts";
import { Parts } from "./parts.ts";
import { Pieces } from "./pieces.ts";
import { Puller } from "./pull.ts";
import { Rails } from "./rails.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";
import { hardEdges } from "./sharp_edges.ts";
import { SideNodes } from "./side_nodes.ts";
import { snap } from "./snap.ts";
import { Tiling } from "./tiling.ts";

let mesh!: HalfedgeMesh;
let parts!: Parts;
let isExposed!: StaticArray<bool>;
let rails!: Rails;
let decimator!: Decimator;
let history!: History;
let decimatorScratch: usize = 0;
let guide!: StaticArray<f32>;
let isPinned!: StaticArray<bool>;
let layout!: Layout;
let patchLeeways!: StaticArray<f64>;
let pieces!: Pieces;
let inputVertices = 0;
let sourceVertex!: StaticArray<i32>;
let chordEnds!: List<i32>;
let windingWasMixed = false;
let isOpenOrInsideOut = false;

/** Takes a welded mesh that lies within -1..1. */
export function connect(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  keepsWinding: bool,
): void {
  const soup = new Soup(positions, indices);
  isExposed = new StaticArray<bool>(indices.length / 3);
  mesh = soup.toManifold(keepsWinding);
  parts = new Parts(mesh);
  inputVertices = positions.length / 3;
  sourceVertex = soup.sourceVertex;
  windingWasMixed = soup.hasMixedWinding;
  isOpenOrInsideOut = parts.markExposed(soup, isExposed);
  for (let face = 0; face < mesh.faceCount; face++) {
    if (soup.isContrary[face]) isExposed[mesh.sourceFace[face]] = true;
  }
}

/**
 * Says which vertices must stay in the base mesh: all, or some that `embed` or `cut` has named.
 * With `followsCreases`, so do the corners of a machined part.
 */
export function pin(all: bool, pinned: StaticArray<i32>, followsCreases: bool): void {
  isPinned = parts.smallPartVertices();
  if (all) isPinned.fill(true);
  const unsplit = mesh;
  chordEnds = new List<i32>();
  mesh = splitChords(mesh, borderChords(mesh, isPinned), chordEnds);
  isPinned = resized<bool>(isPinned, mesh.vertexCount);
  rails = new Rails(mesh, followsCreases && !all ? hardEdges(mesh, isPinned) : new List<i32>());
  mesh = splitChords(mesh, railChords(mesh, isPinned, rails), chordEnds);
  if (mesh != unsplit) parts = new Parts(mesh);
  guide = parts.guide();
  isPinned = resized<bool>(isPinned, mesh.vertexCount);
  for (let v = 0; v < mesh.vertexCount; v++) if (rails.isJunction(v)) isPinned[v] = true;
  for (let i = 0; i < pinned.length; i++) isPinned[pinned[i]] = true;
  history = new History(mesh.vertexCount);
  decimatorScratch = beginScratch();
  decimator = new Decimator(mesh, guide, rails, isPinned, history);
}

/** Makes the base mesh, and counts its faces. It may be called again, to go on under other limits. */
export function decimate(targetFaces: i32, errorLimit: f64, mayGuess: bool): i32 {
  // Specks may take half of the patches. Past that they add to them, or the body would get too few.
  decimator.run(max(targetFaces, parts.leastFaces() + targetFaces / 2), errorLimit, mayGuess);
  return mesh.facesLeft;
}

/** Returns NONE, or a vertex that could not be placed. */
export function embed(growth: f64, relaxations: i32): i32 {
  endScratch(decimatorScratch);
  layout = new Layout(mesh, new Domain(mesh, guide));
  return new Embedder(layout, guide, rails).run(history, growth, relaxations);
}

/** Returns NONE, or a vertex of a face that rounding left folded. */
export function cut(snaps: bool): i32 {
  const crossings = new Crossings(layout), sides = new SideNodes(layout, crossings);
  const cutter = new Cutter(layout, crossings, sides);
  let face = cutter.run();
  if (face == NONE) {
    const tiling = new Tiling(layout, crossings, sides, cutter);
    patchLeeways = leewaysOf(tiling, rails);
    if (snaps) {
      new Puller(tiling, patchLeeways, rails).run();
      snap(tiling, patchLeeways);
    }
    pieces = new Pieces(tiling);
    face = pieces.foldedFace;
  }
  if (face == NONE) return NONE;
  let h = 3 * face;
  while (h < 3 * face + 2 && isPinned[mesh.origin[h]]) h++;
  return mesh.origin[h];
}

export function leeways(): StaticArray<f64> {
  return patchLeeways;
}

export function hadMixedWinding(): bool {
  return windingWasMixed;
}

export function showsBackFaces(): bool {
  return isOpenOrInsideOut;
}

export function isMachined(): bool {
  return !rails.isEmpty;
}

export function exposed(): StaticArray<bool> {
  return isExposed;
}

export function corners(): StaticArray<i32> {
  return layout.cornerVertex;
}

export function twins(): StaticArray<i32> {
  return layout.domain.twin;
}

export function sideSegments(): StaticArray<i32> {
  return pieces.sideSegments;
}

export function firstVertex(): StaticArray<i32> {
  return pieces.firstVertex;
}

export function firstTriangle(): StaticArray<i32> {
  return pieces.firstTriangle;
}

/** There may be room to spare at its end. */
export function uvs(): StaticArray<v128> {
  return pieces.uvs.values;
}

export function positions(): StaticArray<f32> {
  return pieces.positions;
}

export function indices(): StaticArray<i32> {
  return pieces.indices;
}

export function sourceTriangles(): StaticArray<i32> {
  return pieces.sourceTriangles;
}

export function anchors(): StaticArray<i32> {
  return asInput(pieces.anchors);
}

export function fractions(): StaticArray<f32> {
  return pieces.fractions;
}

export function middles(): StaticArray<i32> {
  return asInput(resized<i32>(chordEnds.values, chordEnds.length));
}

/** Renumbers vertices in place, as the input has them. The middles of chords follow its last. */
function asInput(vertices: StaticArray<i32>): StaticArray<i32> {
  for (let i = 0; i < vertices.length; i++) {
    const middle = vertices[i] - sourceVertex.length;
    vertices[i] = middle < 0 ? sourceVertex[vertices[i]] : inputVertices + middle;
  }
  return vertices;
}
