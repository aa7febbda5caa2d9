// The cameras round a mesh, and what else stands before them.

import type { HalfedgeMesh } from "../../../collapse/assembly/halfedge_mesh.ts";
import { checkpoint } from "../../../kernel/assembly/host.ts";
import { beginScratch, endScratch } from "../../../kernel/assembly/scratch.ts";
import { loadVec3 } from "../../../kernel/assembly/vec3.ts";
import { Lens, Raster } from "./raster.ts";

/** Every layer of every pixel is kept, in 12 bytes. Pictures shrink to stay within this many. */
const MOST_FRAGMENTS: f64 = 24e6;
/** Work goes with the square of a pixel's layers, so they also shrink if the mean is above this. */
const MOST_LAYERS: f64 = 6;

/** A face at a pixel, as one number: the greater is in front. Face 0 is the background. */
export function fragmentOf(nearness: f32, face: i32): u64 {
  return u64(reinterpret<u32>(nearness)) << 32 | u64(face);
}

export class Stage {
  views: i32;
  /** In one picture. */
  pixels: i32 = 0;
  raster!: Raster;
  /** For each pixel of each picture, the nearness of the nearest occluder, or 0. */
  backdrop!: StaticArray<f32>;
  private lenses: StaticArray<Lens>;

  /** `matrices` is as `Lens` takes it. */
  constructor(public mesh: HalfedgeMesh, matrices: StaticArray<f32>, size: i32) {
    this.lenses = new StaticArray<Lens>(matrices.length / 12);
    this.views = matrices.length / 12;
    this.aim(matrices, size);
    const fragments = this.countFragments(), layers = fragments / this.views / this.pixels;
    const excess = max(sqrt(fragments / MOST_FRAGMENTS), layers / MOST_LAYERS);
    if (excess > 1) this.aim(matrices, max(i32(size / excess), 1));
    this.backdrop = new StaticArray<f32>(this.views * this.pixels);
  }

  /** Draws another mesh into one view, as background. */
  occlude(view: i32, xyz: StaticArray<f32>, indices: StaticArray<i32>, at: StaticArray<f32>): void {
    checkpoint();
    const raster = this.raster, backdrop = this.backdrop, lens = new Lens(at, 0, raster.size);
    for (let h = 0; h < indices.length; h += 3) {
      const a = loadVec3(xyz, indices[h]), b = loadVec3(xyz, indices[h + 1]);
      for (let i = raster.scan(lens, a, b, loadVec3(xyz, indices[h + 2])) - 1; i >= 0; i--) {
        const pixel = view * this.pixels + raster.pixels[i];
        backdrop[pixel] = max(backdrop[pixel], raster.nearness[i]);
      }
    }
  }

  /** Scans a face of the mesh into `raster`. */
  scan(view: i32, face: i32): i32 {
    const origin = this.mesh.origin;
    return this.scanCorners(view, origin[3 * face], origin[3 * face + 1], origin[3 * face + 2]);
  }

  @inline
  scanCorners(view: i32, a: i32, b: i32, c: i32): i32 {
    const mesh = this.mesh;
    return this.raster.scan(
      this.lenses[view],
      mesh.position(a),
      mesh.position(b),
      mesh.position(c),
    );
  }

  /** Of the faces that are left, seen or not, over all views. */
  countFragments(): f64 {
    let count: f64 = 0;
    for (let view = 0; view < this.views; view++) {
      for (let face = 0; face < this.mesh.faceCount; face++) {
        if (!this.mesh.isRemoved[face]) count += this.scan(view, face);
      }
    }
    return count;
  }

  /** For each face, before any collapse, the pixels that show it over all views. */
  coverage(): StaticArray<i32> {
    const faces = this.mesh.faceCount, raster = this.raster, counts = new StaticArray<i32>(faces);
    const scratch = beginScratch(), front = new StaticArray<u64>(this.pixels);
    for (let view = 0; view < this.views; view++) {
      checkpoint();
      for (let pixel = 0; pixel < this.pixels; pixel++) {
        front[pixel] = fragmentOf(this.backdrop[view * this.pixels + pixel], 0);
      }
      for (let face = 0; face < faces; face++) {
        for (let i = this.scan(view, face) - 1; i >= 0; i--) {
          const pixel = raster.pixels[i];
          front[pixel] = max(front[pixel], fragmentOf(raster.nearness[i], face + 1));
        }
      }
      for (let pixel = 0; pixel < this.pixels; pixel++) {
        if (i32(front[pixel]) > 0) counts[i32(front[pixel]) - 1]++;
      }
    }
    endScratch(scratch);
    return counts;
  }

  private aim(matrices: StaticArray<f32>, size: i32): void {
    for (let view = 0; view < this.views; view++) {
      this.lenses[view] = new Lens(matrices, view, size);
    }
    this.raster = new Raster(size);
    this.pixels = size * size;
  }
}
