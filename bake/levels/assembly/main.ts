// The levels kernel's entry points, for a region of patches at one factor: `begin`, `addPatch` for
// each, `freeSide` for each side that may move, then `solve`. The results are left in the arrays
// that were given. Positions are in grid steps.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { Overlay } from "../../metric/assembly/overlay.ts";
import { Samples } from "../../metric/assembly/samples.ts";
import { Surface } from "../../metric/assembly/surface.ts";
import type { Vertex } from "./elements.ts";
import { PatchSamples } from "./patch_samples.ts";
import { refit } from "./refit.ts";
import { Relaxer } from "./relax.ts";
import { Sheet } from "./sheet.ts";
import { unfold } from "./unfold.ts";

let factor = 0;
let passes = 0;
let relaxer!: Relaxer;
let patches!: List<PatchSamples>;
let samples!: Samples;
let differences!: List<v128>;
let chosen!: List<i32>;

/** With a `slideQuantum` of zero, vertices keep their patch coordinates. */
export function begin(
  ofFactor: i32,
  patternUvs: StaticArray<v128>,
  refitPasses: i32,
  slideQuantum: f64,
  tension: f64,
): void {
  factor = ofFactor;
  passes = refitPasses;
  relaxer = new Relaxer(patternUvs, slideQuantum, tension);
  patches = new List<PatchSamples>();
  samples = new Samples();
  differences = new List<v128>();
  chosen = new List<i32>();
}

/**
 * Takes a piece and its level. The pattern's vertices and triangles come first, and then those of
 * any other way to stitch it. A new level has only its outline's positions.
 */
export function addPatch(
  pieceUvs: StaticArray<v128>,
  piecePositions: StaticArray<f32>,
  pieceIndices: StaticArray<i32>,
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  isNew: bool,
): void {
  const overlay = new Overlay(new Surface(pieceUvs, piecePositions, pieceIndices));
  const sheet = new Sheet(new Surface(uvs, positions, indices), 3 * factor * factor / 2);
  const vertices = sheet.vertices;
  for (let v = 0; v < 3 * factor; v++) vertices[v].hold();
  if (isNew) {
    unfold(sheet);
    for (let v = 3 * factor; v < relaxer.homes.length; v++) {
      vertices[v].position = overlay.sourceAt(vertices[v].uv);
    }
    sheet.save();
  }
  const patch = new PatchSamples(sheet);
  patches.push(patch);
  if (passes == 0) return;
  if (relaxer.slides) sheet.link();
  samples.clear();
  overlay.sample(sheet.level, samples);
  patch.choose(samples, differences, chosen);
}

/** For each vertex of the patch added last, the grid steps that it moves by at a time. */
export function setStrides(strides: StaticArray<i32>): void {
  const vertices = patches.at(patches.length - 1).sheet.vertices;
  for (let v = 0; v < strides.length; v++) vertices[v].stride = f32(strides[v]);
}

/** Sides are numbered three to a patch, as they were added. `twin` is NONE on a border. */
export function freeSide(side: i32, twin: i32): void {
  for (let step = 1; step < factor; step++) {
    const vertex = vertexOn(side, step);
    vertex.confine(side % 3, false);
    vertex.isHeld = false;
    if (twin == NONE) continue;
    // The twin stays held: it moves when this one does.
    const across = vertexOn(twin, factor - step);
    across.confine(twin % 3, true);
    vertex.twin = across;
  }
}

function vertexOn(side: i32, step: i32): Vertex {
  return patches.at(side / 3).sheet.vertices[side % 3 * factor + step];
}

export function solve(): void {
  if (passes > 0) refit(patches, relaxer, passes);
}

/** About the longest difference vector of a patch, once solved. */
export function errorOf(patch: i32): f32 {
  return patches.at(patch).longest;
}
