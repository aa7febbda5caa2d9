// The levels kernel's entry points: `begin`, `addPatch` for each patch of a group, then `solve`.
// Positions are in grid steps.

import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import { Overlay, Samples } from "../../metric/assembly/overlay.ts";
import { Surface } from "../../metric/assembly/surface.ts";
import { Refit } from "./refit.ts";

let positions!: StaticArray<f32>;
let isFixed!: StaticArray<bool>;
let refit!: Refit;
let samples!: Samples;
let passes = 0;

/** The fixed vertices have their positions already. With no passes, the rest are only sampled. */
export function begin(known: StaticArray<f32>, fixed: StaticArray<bool>, refitPasses: i32): void {
  positions = known;
  isFixed = fixed;
  passes = refitPasses;
  refit = new Refit(positions, isFixed);
  samples = new Samples();
}

/** Takes a piece, the level over it, and the group's number for each of the level's vertices. */
export function addPatch(
  pieceUvs: StaticArray<v128>,
  piecePositions: StaticArray<f32>,
  pieceIndices: StaticArray<i32>,
  uvs: StaticArray<v128>,
  indices: StaticArray<i32>,
  vertices: StaticArray<i32>,
  unstitched: i32,
): void {
  const overlay = new Overlay(new Surface(pieceUvs, piecePositions, pieceIndices));
  for (let i = 0; i < vertices.length; i++) {
    if (!isFixed[vertices[i]]) storeVec3(positions, vertices[i], overlay.sourceAt(uvs[i]));
  }
  if (passes == 0) return;
  samples.clear();
  // Stitching makes long thin triangles, whose many crossings would tell the fit little.
  overlay.sample(new Surface(uvs, new StaticArray<f32>(0), indices), unstitched, samples);
  refit.addPatch(indices, vertices, samples);
}

export function solve(): StaticArray<f32> {
  return passes == 0 ? positions : refit.solve(passes);
}
