// The levels kernel's entry points: `begin`, `setPattern`, `addPatch` for each patch of a group,
// then `solve`. Positions are in grid steps.

import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import { Overlay } from "../../metric/assembly/overlay.ts";
import { Samples } from "../../metric/assembly/samples.ts";
import { Surface } from "../../metric/assembly/surface.ts";
import { Refit } from "./refit.ts";

let positions!: StaticArray<f32>;
let isFixed!: StaticArray<bool>;
let refit!: Refit;
let samples!: Samples;
let pattern!: Surface;
let passes = 0;

/** Takes the group's vertices. The fixed ones have their positions already. */
export function begin(known: StaticArray<f32>, fixed: StaticArray<bool>): void {
  positions = known;
  isFixed = fixed;
  refit = new Refit(positions, isFixed);
  samples = new Samples();
}

/** With no passes, vertices are only sampled from the source. */
export function setPattern(
  uvs: StaticArray<v128>,
  indices: StaticArray<i32>,
  refitPasses: i32,
): void {
  pattern = new Surface(uvs, new StaticArray<f32>(0), indices);
  passes = refitPasses;
}

/** Takes a piece, and the group's number for each vertex of the pattern over it. */
export function addPatch(
  pieceUvs: StaticArray<v128>,
  piecePositions: StaticArray<f32>,
  pieceIndices: StaticArray<i32>,
  vertices: StaticArray<i32>,
): void {
  const overlay = new Overlay(new Surface(pieceUvs, piecePositions, pieceIndices));
  for (let i = 0; i < vertices.length; i++) {
    if (!isFixed[vertices[i]]) storeVec3(positions, vertices[i], overlay.sourceAt(pattern.uvs[i]));
  }
  if (passes == 0) return;
  samples.clear();
  overlay.sample(pattern, samples);
  refit.addPatch(pattern.indices, vertices, samples);
}

export function solve(): StaticArray<f32> {
  return passes == 0 ? positions : refit.solve(passes);
}
