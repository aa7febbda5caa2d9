// Makes collapses mind colours and uvs. As in Hoppe 1999, each face extends each attribute to a
// linear function of space, and the error is how much a vertex's functions differ at its place.
// That is a variance, so two vertices' errors merge by one more term: their means' difference.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { gathered } from "../../kernel/assembly/arrays.ts";
import type { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { add, cross, dot, lerp, scale, sub, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import type { Atlas } from "./atlas.ts";
import type { Surface } from "./surface.ts";

const OFFSET: u8 = 3;
/** A needle's gradient is mostly rounding, and would outweigh all else. */
const LEAST_SQUARED_SINE: f32 = 1e-4;

export class Gradients {
  constructor(
    private channels: i32,
    /** For each vertex and channel, the mean function: its gradient, and then its offset. */
    private means: StaticArray<v128>,
    /** For each vertex, the area that those are means over. Zero on a seam, which has two sets. */
    private areas: StaticArray<f32>,
    private quadrics: Quadrics,
  ) {}

  /** `scales` turns each of the charts' first columns into a length. Adds to `quadrics`. */
  static of(surface: Surface, scales: StaticArray<f32>, quadrics: Quadrics): Gradients {
    const mesh = surface.mesh, atlas = surface.charts!.atlas, spare = mesh.vertexCount;
    const means = new StaticArray<v128>((spare + 1) * scales.length);
    const gradients = new Gradients(
      scales.length,
      means,
      new StaticArray<f32>(spare + 1),
      quadrics,
    );
    for (let first = 0; first < 3 * mesh.faceCount; first += 3) {
      gradients.setToFace(spare, mesh, atlas, first, scales);
      for (let h = first; h < first + 3; h++) {
        const v = mesh.origin[h];
        if (atlas.wedges.isSplit(v)) continue;
        gradients.addDifference(v, v, spare);
        gradients.blend(v, spare);
      }
    }
    return gradients;
  }

  /** Those of some vertices, in that order. */
  copied(vertices: StaticArray<i32>, quadrics: Quadrics): Gradients {
    const means = gathered<v128>(this.means, vertices, this.channels);
    return new Gradients(this.channels, means, gathered<f32>(this.areas, vertices, 1), quadrics);
  }

  /** Adds to a quadric the error that comes of giving `a` and `b` one value. */
  addDifference(slot: i32, a: i32, b: i32): void {
    const product = this.areas[a] * this.areas[b], channels = this.channels;
    if (product == 0) return;
    const weight = product / (this.areas[a] + this.areas[b]);
    for (let k = 0; k < channels; k++) {
      const gap = sub(this.means[a * channels + k], this.means[b * channels + k]);
      const offset = f32x4.extract_lane(gap, OFFSET);
      this.quadrics.addSquare(slot, xOf(gap), yOf(gap), zOf(gap), offset, weight);
    }
  }

  noteCollapse(v: i32, kept: i32): void {
    this.addDifference(kept, v, kept);
    if (this.areas[v] == 0 || this.areas[kept] == 0) this.areas[kept] = 0;
    else this.blend(kept, v);
  }

  forget(v: i32): void {
    this.areas[v] = 0;
  }

  private blend(into: i32, from: i32): void {
    if (this.areas[from] == 0) return;
    const channels = this.channels, means = this.means;
    const share = this.areas[from] / (this.areas[into] += this.areas[from]);
    for (let k = 0; k < channels; k++) {
      means[into * channels + k] = lerp(
        means[into * channels + k],
        means[from * channels + k],
        share,
      );
    }
  }

  private setToFace(
    slot: i32,
    mesh: HalfedgeMesh,
    atlas: Atlas,
    first: i32,
    scales: StaticArray<f32>,
  ): void {
    const corner = mesh.position(mesh.origin[first]);
    const u = sub(mesh.position(mesh.origin[first + 1]), corner);
    const v = sub(mesh.position(mesh.origin[first + 2]), corner);
    const normal = cross(u, v), squared = dot(normal, normal), size = dot(u, u) + dot(v, v);
    const isSound = squared > LEAST_SQUARED_SINE * size * size;
    this.areas[slot] = isSound ? sqrt(squared) / 6 : 0;
    if (!isSound) return;
    const alongU = scale(cross(v, normal), 1 / squared),
      alongV = scale(cross(normal, u), 1 / squared);
    for (let k = 0; k < scales.length; k++) {
      const value = atlas.valueAt(first, k);
      const gradient = add(
        scale(alongU, atlas.valueAt(first + 1, k) - value),
        scale(alongV, atlas.valueAt(first + 2, k) - value),
      );
      const linear = f32x4.replace_lane(gradient, OFFSET, value - dot(gradient, corner));
      this.means[slot * scales.length + k] = scale(linear, scales[k]);
    }
  }
}
