// How much of the pictures each vertex's surroundings take up.

import type { HalfedgeMesh } from "../../../collapse/assembly/halfedge_mesh.ts";
import { length } from "../../../kernel/assembly/vec3.ts";

/** Pixels are shared out over about this many, as a face that is smaller than one may get none. */
const SMOOTHED_PIXELS: f64 = 8;
const MOST_SMOOTHINGS: f64 = 32;

export class Exposure {
  /** Over all views. */
  pixels: f64 = 0;
  /** Pixels for each unit of area, over all views: at each vertex, and the mean over all pixels. */
  densities: StaticArray<f32>;
  meanDensity: f64 = 0;

  /** `coverage` has each face's pixels. */
  constructor(mesh: HalfedgeMesh, coverage: StaticArray<i32>) {
    const pixels = new StaticArray<f32>(mesh.vertexCount);
    const areas = new StaticArray<f32>(mesh.vertexCount);
    this.densities = new StaticArray<f32>(mesh.vertexCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      const area = length(mesh.areaVector(face)) / 2;
      this.pixels += coverage[face];
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        pixels[mesh.origin[h]] += f32(coverage[face]);
        areas[mesh.origin[h]] += area;
      }
    }
    const seen = max(this.pixels, 1);
    const rounds = min(SMOOTHED_PIXELS * mesh.vertexCount / seen, MOST_SMOOTHINGS);
    for (let round = 0; round < i32(rounds); round++) {
      smooth(mesh, pixels);
      smooth(mesh, areas);
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      this.densities[v] = areas[v] > 0 ? pixels[v] / areas[v] : 0;
      this.meanDensity += this.densities[v] * pixels[v] / (3 * seen);
    }
  }
}

/** Evens values out along the edges, and keeps their sum. */
function smooth(mesh: HalfedgeMesh, values: StaticArray<f32>): void {
  for (let h = 0; h < 3 * mesh.faceCount; h++) {
    const a = mesh.origin[h], b = mesh.target(h), flow = (values[a] - values[b]) / 16;
    values[a] -= flow;
    values[b] += flow;
  }
}
