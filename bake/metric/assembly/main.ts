// The metric kernel's entry points. After `begin`, for each patch: `setPiece`, then for each level
// `measure` and `fitForm`. Positions are in grid steps.

import { List } from "../../kernel/assembly/arrays.ts";
import { append } from "../../kernel/assembly/room.ts";
import { dot, loadVec3, scale, storeVec3, vec3 } from "../../kernel/assembly/vec3.ts";
import { NormalCone } from "./cone.ts";
import { findSquaredErrors } from "./directions.ts";
import { Fitter } from "./fit.ts";
import { Hausdorff } from "./hausdorff.ts";
import { HullPruner } from "./hull.ts";
import { Lanes } from "./lanes.ts";
import { lift, rounded } from "./lift.ts";
import { Overlay } from "./overlay.ts";
import { Samples } from "./samples.ts";
import { Surface } from "./surface.ts";

let overlay!: Overlay;
let samples!: Samples;
let pruner!: HullPruner;
let fitter!: Fitter;
let search!: Hausdorff;
let cone!: NormalCone;
/** The level's difference vectors, and those of the finer levels that it must cover too. */
let vectors!: List<v128>;
let inherited!: List<v128>;
let hull!: List<v128>;
let hullInUnits!: List<v128>;
let views!: Lanes;
let errorsInViews!: StaticArray<f32>;
let longest: f32 = 0;
let lastHausdorff: f32 = 0;

export function begin(): void {
  samples = new Samples();
  pruner = new HullPruner();
  fitter = new Fitter();
  search = new Hausdorff();
  cone = new NormalCone();
  vectors = new List<v128>();
  inherited = new List<v128>();
  hull = new List<v128>();
  hullInUnits = new List<v128>();
  views = new Lanes();
}

export function setPiece(
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
): void {
  overlay = new Overlay(new Surface(uvs, positions, indices));
  forgetLevels();
}

/**
 * Finds a level's difference vectors, and returns the length of the longest. Its first
 * `unstitched` triangles tile the patch. With `keepLast`, the last level's vectors count too.
 */
export function measure(
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  unstitched: i32,
  keepLast: bool,
): f32 {
  const level = new Surface(uvs, positions, indices);
  samples.clear();
  overlay.sample(level, samples);
  if (keepLast) inheritLevel();
  else forgetLevels();
  const own = samples.addDifferences(level, vectors);
  lastHausdorff = search.distance(level, unstitched, samples, vectors, own);
  longest = max(longest, own);
  return longest;
}

function forgetLevels(): void {
  vectors.length = inherited.length = hull.length = 0;
  longest = 0;
}

/** The fit needs only the last level's hull. The rest is kept for the proof. */
function inheritLevel(): void {
  append<v128>(inherited, vectors);
  vectors.length = 0;
  append<v128>(vectors, hull);
}

/** The form that covers the measured vectors, in `step`s of `unit` squared. */
export function fitForm(unit: f32, step: f32): StaticArray<i32> {
  pruner.prune(vectors, hull);
  hullInUnits.length = 0;
  for (let i = 0; i < hull.length; i++) hullInUnits.push(scale(hull.at(i), 1 / unit));
  fitter.fit(hullInUnits);
  const form = rounded(fitter.form, step);
  // Over every vector, so that the proof does not rest on the pruning's rounding.
  lift(form, step, unit, vectors);
  lift(form, step, unit, inherited);
  return form;
}

/** Of the last `fitForm`: the vectors that may be the longest in some view. */
export function hullVectors(): StaticArray<f32> {
  const xyz = new StaticArray<f32>(3 * hull.length);
  for (let i = 0; i < hull.length; i++) storeVec3(xyz, i, hull.at(i));
  return xyz;
}

/** Sets the unit directions of `squaredErrors`. Their number must be a multiple of 8. */
export function setViews(xyz: StaticArray<f32>): void {
  const directions = new List<v128>();
  for (let i = 0; 3 * i < xyz.length; i++) directions.push(loadVec3(xyz, i));
  views.set(directions);
  errorsInViews = new StaticArray<f32>(directions.length);
}

/** Of the last `fitForm`: the squared error along each direction of `setViews`. */
export function squaredErrors(): StaticArray<f32> {
  findSquaredErrors(views, hull, errorsInViews);
  return errorsInViews;
}

/** Of the last `fitForm`: the error averaged over all directions, in its unit. */
export function meanError(): f32 {
  return fitter.meanError;
}

/** Of the last `measure`. */
export function hausdorff(): f32 {
  return lastHausdorff;
}

/** The axis of a cone round the normals of the first `count` triangles. */
export function coneAxis(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  count: i32,
): StaticArray<f32> {
  const axis = new StaticArray<f32>(3);
  cone.set(positions, indices, count);
  storeVec3(axis, 0, cone.axis());
  return axis;
}

/** Between a unit axis and the first `count` normals of the last `coneAxis`. */
export function leastCosine(x: f32, y: f32, z: f32, count: i32): f32 {
  return cone.leastCosine(vec3(x, y, z), count);
}

/** Measures `positions` from a point instead, in place. Returns how far the farthest is. */
export function recenter(positions: StaticArray<f32>, x: f64, y: f64, z: f64): f32 {
  let most: f32 = 0;
  for (let i = 0; i < positions.length; i += 3) {
    const p = vec3(f32(positions[i] - x), f32(positions[i + 1] - y), f32(positions[i + 2] - z));
    storeVec3(positions, i / 3, p);
    if (dot(p, p) > most) most = dot(p, p);
  }
  return sqrt(most);
}
