// Bakes the source's look into the new mesh's atlas. Each texel reads the source's maps as bake/maps
// does, at the point that the projector gives.

import { NONE } from "../../kernel/assembly/arrays.ts";
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  loadVec3,
  normalize,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
} from "../../kernel/assembly/vec3.ts";
import { combine } from "../../maps/assembly/interpolation.ts";
import type { Source } from "../../maps/assembly/mesh.ts";
import { SourceTriangle } from "../../maps/assembly/source_triangle.ts";
import type { Charted } from "./charted.ts";
import type { Layers } from "./layers.ts";
import type { Projector } from "./projector.ts";

export class Painter {
  private triangle: SourceTriangle;
  /** Which of the source's triangles that is. */
  private loaded: i32 = NONE;
  /** The side of a texel, on the surface. */
  private texelSize: f32 = 0;

  constructor(
    private projector: Projector,
    private source: Source,
    private mesh: Charted,
    private layers: Layers,
  ) {
    this.triangle = new SourceTriangle(source);
  }

  paint(first: i32): void {
    const mesh = this.mesh, layers = this.layers;
    const a = mesh.placeOf(first), b = mesh.placeOf(first + 1), c = mesh.placeOf(first + 2);
    const ab = sub(b, a), ac = sub(c, a), area = crossZ(ab, ac);
    if (area == 0) return;
    this.texelSize = sqrt(length(mesh.doubleArea(first)) / abs(area));
    this.loaded = NONE;
    this.projector.enter(first);

    const low = f32x4.pmin(a, f32x4.pmin(b, c)), high = f32x4.pmax(a, f32x4.pmax(b, c));
    const left = max(i32(xOf(low)), 0), right = min(i32(xOf(high)), layers.width - 1);
    const top = max(i32(yOf(low)), 0), bottom = min(i32(yOf(high)), layers.height - 1);
    for (let y = top; y <= bottom; y++) {
      // To and fro, so that each walk starts beside its goal.
      for (let i = left; i <= right; i++) {
        const x = y & 1 ? left + right - i : i;
        const offset = sub(vec3(f32(x) + 0.5, f32(y) + 0.5, 0), a);
        const v = crossZ(offset, ac) / area, w = crossZ(ab, offset) / area;
        if (v < 0 || w < 0 || v + w > 1) continue;
        this.paintTexel(y * layers.width + x, first, vec3(1 - v - w, v, w));
      }
    }
    // A chart may be too thin to hold any texel's centre.
    const third = vec3(1.0 / 3, 1.0 / 3, 1.0 / 3), middle = combine(a, b, c, third);
    const texel = min(i32(yOf(middle)), bottom) * layers.width + min(i32(xOf(middle)), right);
    if (!layers.isPainted[texel]) this.paintTexel(texel, first, third);
  }

  private paintTexel(texel: i32, first: i32, weights: v128): void {
    const mesh = this.mesh, layers = this.layers, triangle = this.triangle;
    const normal = normalize(mesh.blend(mesh.normals, first, weights));
    const here = mesh.blend(mesh.positions, first, weights);
    const point = this.projector.project(here, normal, this.texelSize);
    this.load(this.projector.face);
    const at = triangle.weightsOf(point);
    layers.isPainted[texel] = true;

    const color = layers.color, finish = layers.finish;
    const emission = layers.emission, relief = layers.relief;
    if (color) {
      const cutoff = this.source.materials[this.source.triangleMaterials[this.loaded]].cutoff;
      const alpha: f32 = 2 * triangle.coverageAt(at) - 1 + cutoff;
      color[texel] = layers.srgb.encode(f32x4.replace_lane(triangle.colorAt(at), 3, alpha));
    }
    if (finish) {
      const both = triangle.finishAt(at);
      finish[texel] = layers.linear.encode(
        f32x4(triangle.occlusionAt(at), xOf(both), yOf(both), 1),
      );
    }
    if (emission) emission[texel] = layers.srgb.encode(opaque(triangle.emissionAt(at)));
    if (relief) {
      const local = mesh.inTangentSpace(triangle.normalAt(at), first, weights, normal);
      relief[texel] = layers.linear.encode(opaque(scale(add(local, vec3(1, 1, 1)), 0.5)));
    }
  }

  /** Takes up the source's triangle under one of the ground's faces, at the mip levels that suit. */
  private load(face: i32): void {
    const ground = this.projector.surface, source = ground.source[face];
    if (source == this.loaded) return;
    const positions = this.source.positions, a = loadVec3(positions, 3 * source);
    const ab = sub(loadVec3(positions, 3 * source + 1), a);
    const normal = normalize(cross(ab, sub(loadVec3(positions, 3 * source + 2), a)));
    const triangle = this.triangle, along = normalize(ab);
    triangle.load(source, dot(normal, ground.areaVector(face)) < 0);
    triangle.prefilter(this.stepOf(source, along), this.stepOf(source, cross(normal, along)));
    this.loaded = source;
  }

  /** How the weights change over one texel. They are clamped, so it is found from a smaller step. */
  private stepOf(source: i32, direction: v128): v128 {
    const positions = this.source.positions, a = loadVec3(positions, 3 * source);
    const b = loadVec3(positions, 3 * source + 1), c = loadVec3(positions, 3 * source + 2);
    const perimeter = length(sub(b, a)) + length(sub(c, b)) + length(sub(a, c));
    const step: f32 = 0.5 * length(cross(sub(b, a), sub(c, a))) / perimeter;
    if (!(step > 0)) return f32x4.splat(0);
    const middle = scale(add(add(a, b), c), 1.0 / 3), triangle = this.triangle;
    const moved = triangle.weightsOf(addScaled(middle, direction, step));
    return scale(sub(moved, triangle.weightsOf(middle)), this.texelSize / step);
  }
}

function crossZ(a: v128, b: v128): f32 {
  return xOf(a) * yOf(b) - yOf(a) * xOf(b);
}

function opaque(color: v128): v128 {
  return f32x4.replace_lane(color, 3, 1);
}
