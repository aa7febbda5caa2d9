// The metric kernel's entry points. For each patch: `reset`, `setPiece`, then for each level
// `measure` and `fitForm`. Positions are in grid steps.

import { List } from "../../kernel/assembly/arrays.ts";
import { dot, scale } from "../../kernel/assembly/vec3.ts";
import { Fitter } from "./fit.ts";
import { hausdorffDistance } from "./hausdorff.ts";
import { HullPruner } from "./hull.ts";
import { lift } from "./lift.ts";
import { Overlay } from "./overlay.ts";
import { Samples } from "./samples.ts";
import { Surface } from "./surface.ts";

let overlay!: Overlay;
let samples!: Samples;
let pruner!: HullPruner;
let fitter!: Fitter;
let vectors!: List<v128>;
let inUnits!: List<v128>;
let hull!: List<v128>;
let lastHausdorff: f32 = 0;

export function setPiece(
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
): void {
  overlay = new Overlay(new Surface(uvs, positions, indices));
  samples = new Samples();
  pruner = new HullPruner();
  fitter = new Fitter();
  vectors = new List<v128>();
  inUnits = new List<v128>();
  hull = new List<v128>();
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
  lastHausdorff = hausdorffDistance(level, unstitched, samples);
  if (!keepLast) vectors.length = 0;
  for (let i = 0; i < samples.count; i++) vectors.push(samples.differenceVector(i, level));
  let longest: f32 = 0;
  for (let i = 0; i < vectors.length; i++) {
    const squared = dot(vectors.at(i), vectors.at(i));
    if (squared > longest) longest = squared;
  }
  return sqrt(longest);
}

/** The form that covers the measured vectors, in `step`s of `unit` squared. */
export function fitForm(unit: f32, step: f64): StaticArray<i32> {
  inUnits.length = 0;
  for (let i = 0; i < vectors.length; i++) inUnits.push(scale(vectors.at(i), 1 / unit));
  pruner.prune(inUnits, hull);
  fitter.fit(hull);
  // Over every vector, so that the proof does not rest on the pruning's rounding.
  return lift(fitter.form, inUnits, step);
}

/** Of the last `fitForm`: the error averaged over all directions, in its unit. */
export function meanError(): f32 {
  return fitter.meanError;
}

/** Of the last `measure`. */
export function hausdorff(): f32 {
  return lastHausdorff;
}
