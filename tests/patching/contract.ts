// The promises of bake/patching/patched_surface.ts, checked one by one.

import assert from "node:assert/strict";
import { vec3d } from "wgpu-matrix";
import type { Mesh } from "../../bake/mesh.ts";
import type { Patching } from "../../bake/patching/patch_mesh.ts";
import {
  patchCount,
  type PatchedSurface,
  type Piece,
  pieceOf,
} from "../../bake/patching/patched_surface.ts";
import { nextSide } from "../../bundle/base_page.ts";

type Triangles = Pick<Mesh, "positions" | "indices">;
type Surface = PatchedSurface & Partial<Pick<Patching, "shifts">>;

/** How far rounding may move a cut point, as a share of the largest coordinate. */
const ROUNDING = 1e-6;

/** Fails unless `surface` is a sound patching of `mesh`. */
export function assertPatches(mesh: Triangles, surface: Surface): void {
  assert.ok(surface.uvs.every(Number.isFinite), "a patch coordinate is not finite");
  assert.ok(surface.positions.every(Number.isFinite), "a position is not finite");
  for (let patch = 0; patch < patchCount(surface); patch++) assertTiles(pieceOf(surface, patch));
  assertTwinsAgree(surface);
  assertCovers(mesh, surface);
}

/** Vertices minus edges plus faces of the base mesh. */
export function eulerCharacteristic({ corners, twins }: PatchedSurface): number {
  const edges = twins.filter((twin, side) => twin < side).length;
  return new Set(corners).size - edges + corners.length / 3;
}

/** A side's vertices, both corners included. */
function sideVertices({ sideSegments: [a, b, c] }: Piece, side: number): number[] {
  const first = [0, a, a + b][side];
  return Array.from({ length: [a, b, c][side] + 1 }, (_, step) => (first + step) % (a + b + c));
}

function alongSide({ uvs }: Piece, side: number, vertex: number): number {
  return [uvs[2 * vertex], uvs[2 * vertex + 1], 1 - uvs[2 * vertex + 1]][side];
}

/** Triangles that all turn one way, and whose only free edges are the outline's, tile it. */
function assertTiles(piece: Piece): void {
  const { uvs, indices } = piece;
  const count = uvs.length / 2;
  const surplus = new Map<number, number>();
  const addEdge = (from: number, to: number) => {
    const edge = Math.min(from, to) * count + Math.max(from, to);
    surplus.set(edge, (surplus.get(edge) ?? 0) + Math.sign(to - from));
  };

  for (let side = 0; side < 3; side++) {
    const vertices = sideVertices(piece, side);
    assert.equal(alongSide(piece, side, vertices[0]), 0, "a corner is out of place");
    vertices.forEach((vertex, step) => {
      const u = uvs[2 * vertex], v = uvs[2 * vertex + 1];
      assert.ok(Math.abs([v, 1 - u - v, u][side]) < 1e-12, "a vertex is off its side");
      if (step === 0) return;
      const advance = alongSide(piece, side, vertex) - alongSide(piece, side, vertices[step - 1]);
      assert.ok(advance > -1e-9, "a side runs backwards");
      addEdge(vertex, vertices[step - 1]);
    });
  }

  let folded = 0;
  for (let t = 0; t < indices.length; t += 3) {
    const [a, b, c] = [...indices.subarray(t, t + 3)].map((vertex) => 2 * vertex);
    const doubleArea = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
      (uvs[b + 1] - uvs[a + 1]) * (uvs[c] - uvs[a]);
    folded += Math.max(-doubleArea, 0);
    for (let k = t; k < t + 3; k++) addEdge(indices[k], indices[nextSide(k)]);
  }
  assert.ok(folded < 1e-8, `${folded} of a piece is folded`);
  assert.ok(surplus.values().every((n) => n === 0), "a piece's free edges are not its outline");
  assert.equal(new Set(indices).size, count, "a piece has an unused vertex");
}

function assertTwinsAgree(surface: PatchedSurface): void {
  const { twins, corners } = surface;
  const rowOf = (side: number) => {
    const piece = pieceOf(surface, Math.floor(side / 3));
    const vertices = sideVertices(piece, side % 3);
    return {
      points: vertices.map((vertex) => `${piece.positions.subarray(3 * vertex, 3 * vertex + 3)}`),
      ts: vertices.map((vertex) => alongSide(piece, side % 3, vertex)),
    };
  };
  twins.forEach((twin, side) => {
    if (twin < 0) return;
    assert.equal(twins[twin], side, "twins do not pair");
    assert.notEqual(Math.floor(twin / 3), Math.floor(side / 3), "a patch is its own neighbour");
    assert.equal(corners[side], corners[nextSide(twin)], "twins end at different corners");
    if (twin < side) return;
    const own = rowOf(side), across = rowOf(twin);
    assert.deepEqual(own.points, across.points.reverse(), "twins hold different points");
    const isMirror = across.ts.reverse().every((t, step) => Math.abs(1 - t - own.ts[step]) < 1e-12);
    assert.ok(isMirror, "twins space their points differently");
  });
}

function cornersOf({ positions, indices }: Triangles, triangle: number): number[][] {
  return [0, 1, 2].map((k) => {
    const at = 3 * indices[3 * triangle + k];
    return [positions[at], positions[at + 1], positions[at + 2]];
  });
}

function areaVector([a, b, c]: number[][]): Float64Array {
  return vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a));
}

function distanceToTriangle(point: number[], corners: number[][]): number {
  const normal = areaVector(corners);
  let isOver = true, nearest = Infinity;
  corners.forEach((from, k) => {
    const edge = vec3d.subtract(corners[(k + 1) % 3], from), offset = vec3d.subtract(point, from);
    const t = Math.max(0, Math.min(vec3d.dot(offset, edge) / vec3d.dot(edge, edge), 1));
    nearest = Math.min(nearest, vec3d.distance(offset, vec3d.scale(edge, t)));
    isOver &&= vec3d.dot(vec3d.cross(edge, offset), normal) > 0;
  });
  if (!isOver) return nearest;
  const height = vec3d.dot(vec3d.subtract(point, corners[0]), normal) / vec3d.length(normal);
  return Math.min(nearest, Math.abs(height));
}

/** The same for a triangle and its duplicates, whichever way they face. */
function keyOf(corners: number[][]): string {
  return corners.map(String).sort().join(" ");
}

/** Every part lies on its source triangle, and the parts of each add up to it, or it is a repeat. */
function assertCovers(mesh: Triangles, surface: Surface): void {
  const rounding = ROUNDING * surface.positions.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const shifts = surface.shifts ?? new Float32Array();
  const slack = rounding + 2 * shifts.reduce((a, b) => Math.max(a, b), 0);
  const sources = Array.from({ length: mesh.indices.length / 3 }, (_, t) => cornersOf(mesh, t));
  const covered = sources.map(() => ({ area: 0, parts: 0 }));
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const piece = pieceOf(surface, patch);
    piece.sourceTriangles.forEach((source, t) => {
      const corners = cornersOf(piece, t);
      const distances = corners.map((corner) => distanceToTriangle(corner, sources[source]));
      const allowed = rounding + (shifts[patch] ?? 0);
      assert.ok(Math.max(...distances) <= allowed, "a part is off its source triangle");
      covered[source].area += vec3d.length(areaVector(corners));
      covered[source].parts++;
    });
  }
  const drawn = new Set<string>();
  sources.forEach((corners, t) => {
    const { area, parts } = covered[t];
    if (parts === 0 && drawn.has(keyOf(corners))) return;
    drawn.add(keyOf(corners));
    const sides = corners.map((corner, k) => vec3d.distance(corner, corners[(k + 1) % 3]));
    assert.equal(parts > 0, Math.min(...sides) > 0, "a source triangle is lost or made up");
    const missing = Math.abs(area - vec3d.length(areaVector(corners)));
    assert.ok(missing <= parts * slack * Math.max(...sides), "parts do not add up to their source");
  });
}
