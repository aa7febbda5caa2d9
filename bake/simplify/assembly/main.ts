// The simplifiers' entry points, called in this order by ../simplifier.ts.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Soup } from "../../collapse/assembly/manifold.ts";
import { resized } from "../../kernel/assembly/arrays.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";
import { length } from "../../kernel/assembly/vec3.ts";
import { Atlas } from "./atlas.ts";
import { Charts } from "./charts.ts";
import { Descent } from "./descent.ts";
import { Effort } from "./effort.ts";
import { Fitting } from "./fitting.ts";
import { Fsimp } from "./fsimp.ts";
import { Grouping } from "./grouping.ts";
import { Level } from "./level.ts";
import { planeQuadrics, Qem } from "./qem.ts";
import { Remainder } from "./remainder.ts";
import { Shades } from "./shades.ts";
import { Source } from "./source.ts";
import { Surface } from "./surface.ts";
import { partDoubleEdges } from "./topology.ts";
import { Exposure } from "./views/exposure.ts";
import { Stage } from "./views/stage.ts";
import { seenQuadrics, ViewDescent } from "./views/view_descent.ts";
import { ViewRule } from "./views/view_rule.ts";

const MOST_PARTINGS = 8;

let mesh!: HalfedgeMesh;
/** For each vertex of the mesh, the source's that it was made of. */
let sourceVertex!: StaticArray<i32>;
let surface!: Surface;
/** One of these two is at work. */
let descent: Descent | null = null;
let fitting: Fitting | null = null;
let stage!: Stage;
let viewRule!: ViewRule;
let result!: Surface;
let level!: Level;
let scratch: usize = 0;

/** Builds the manifold, whose positions must be within -1..1. Returns its area. */
export function connect(
  positions: StaticArray<f32>,
  welded: StaticArray<i32>,
  keepsWinding: bool,
): f64 {
  const soup = new Soup(positions, welded);
  mesh = soup.toManifold(keepsWinding);
  for (let i = 0; i < MOST_PARTINGS && partDoubleEdges(mesh); i++) {
    mesh = soup.separateFans(mesh.twin);
  }
  sourceVertex = soup.sourceVertex;
  let area: f64 = 0;
  for (let face = 0; face < mesh.faceCount; face++) area += length(mesh.areaVector(face)) / 2;
  return area;
}

/**
 * Gives it the source's look. `rows` has `width` values for each of the source's vertices, and
 * `materials` is empty if there is one. `grain` is about how long the result's edges will be.
 */
export function dress(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  materials: StaticArray<u16>,
  normals: StaticArray<f32>,
  rows: StaticArray<f32>,
  width: i32,
  grain: f32,
): void {
  const source = new Source(positions, indices, materials), corners = source.verticesAt(mesh);
  let charts: Charts | null = null;
  if (width > 0 || materials.length > 0) {
    const wedges = new Grouping(mesh, resized<i32>(corners, corners.length), rows, width, source);
    charts = Charts.of(mesh, new Atlas(wedges, positions, rows, width));
  }
  surface = new Surface(mesh, source, charts, Shades.of(mesh, corners, normals), grain);
}

export function constrain(locksBorder: bool, keepsParts: bool): void {
  surface.locksBorder = locksBorder;
  surface.topology.keepsParts = keepsParts;
}

/** `scales` turns each of the rows' first columns into a length. */
export function useFitting(scales: StaticArray<f32>, isThorough: bool): void {
  fitting = new Fitting(surface, scales, new Effort(isThorough));
}

/** `weights` is empty, or has a factor of the error for each of the source's vertices. */
export function useQem(weights: StaticArray<f32>): void {
  const quadrics = planeQuadrics(surface);
  for (let v = 0; weights.length > 0 && v < mesh.vertexCount; v++) {
    quadrics.setScaled(v, v, weights[sourceVertex[v]]);
  }
  descent = new Descent(surface, new Qem(surface, quadrics));
}

export function useFsimp(placesEvery: bool): void {
  descent = new Descent(surface, new Fsimp(surface, placesEvery));
}

/** `matrices` has the four columns of x, y and w in clip space, for each view. */
export function setStage(matrices: StaticArray<f32>, size: i32): void {
  stage = new Stage(mesh, matrices, size);
}

export function occlude(
  view: i32,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  matrix: StaticArray<f32>,
): void {
  stage.occlude(view, positions, indices, matrix);
}

/** By mutual information, or else by entropy. Returns how many pixels show the mesh. */
export function useViews(isMutual: bool): f64 {
  const exposure = new Exposure(mesh, stage.coverage());
  viewRule = new ViewRule(surface, seenQuadrics(surface, stage, exposure));
  descent = new ViewDescent(viewRule, stage, isMutual);
  return exposure.pixels;
}

export function histograms(): StaticArray<i32> {
  const pictures = viewRule.pictures;
  return pictures ? pictures.histogramsLeft() : new StaticArray<i32>(0);
}

export function lastChange(): f64 {
  return viewRule.change;
}

/** Makes the level that the functions below give, until `release`. Targets must not rise. */
export function reduce(targetFaces: i32): void {
  const recipe = fitting;
  if (recipe) recipe.approach(targetFaces);
  else descent!.reduce(targetFaces);
  scratch = beginScratch();
  result = recipe ? recipe.finish(targetFaces) : surface.copied(new Remainder(mesh));
  level = new Level(result);
}

export function positions(): StaticArray<f32> {
  return level.positions;
}

export function normals(): StaticArray<f32> {
  return level.normals;
}

export function rows(): StaticArray<f32> {
  return level.rows;
}

export function indices(): StaticArray<i32> {
  return level.indices;
}

export function triangles(): StaticArray<i32> {
  return level.triangles;
}

/** Of the level, or before there is one, of the source: its parts, holes and handles. */
export function topology(): StaticArray<i32> {
  const counts = (scratch == 0 ? surface : result).topology;
  return [counts.parts, counts.holes, counts.handles];
}

export function release(): void {
  endScratch(scratch);
}

// Meshes that share a budget take turns, by a descent's costs.

export function facesLeft(): i32 {
  return mesh.facesLeft;
}

export function aimAt(targetFaces: i32): void {
  descent!.aimAt(targetFaces);
}

export function nextCost(): f32 {
  return descent!.greedy.nextCost;
}

export function collapseBelow(targetFaces: i32, costLimit: f32): void {
  descent!.greedy.run(targetFaces, costLimit);
}
