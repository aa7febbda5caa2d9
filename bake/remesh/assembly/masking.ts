// Carries masking maps from the atlas of ../unfold.ts to the ground's faces.

import { Buckets, filled, NONE } from "../../kernel/assembly/arrays.ts";
import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import {
  addScaled,
  cross,
  dot,
  loadVec3,
  normalize,
  scale,
  storeVec3,
  sub,
  vec3,
  xOf,
  yOf,
} from "../../kernel/assembly/vec3.ts";
import { clampWeight, combine } from "../../maps/assembly/interpolation.ts";
import type { Ground } from "./ground.ts";

/** An eye that is behind a face still counts a little, as it may be the only one. */
const LEAST_WEIGHT: f32 = 0.01;

/** The mean of several eyes' maps, each weighted by how squarely it sees a face. */
export class Masking {
  /** For each face, where its centroid lies in the atlas: x and y, or NONE. */
  private texels: StaticArray<i32>;
  private sums: StaticArray<f32>;
  private weights: StaticArray<f32>;

  /** `places` are the unfolded vertices in texels, and `sources` the source's triangle of each face. */
  constructor(
    private ground: Ground,
    positions: StaticArray<f32>,
    places: StaticArray<f32>,
    indices: StaticArray<i32>,
    sources: StaticArray<i32>,
    sourceCount: i32,
  ) {
    const count = ground.areas.length, texels = filled<i32>(2 * count, NONE);
    const pieces = new Buckets(sources, sources.length, sourceCount);
    for (let face = 0; face < count; face++) {
      const source = ground.surface.source[face], point = ground.centroids[face];
      let least: f32 = Infinity;
      for (let slot = pieces.first[source]; slot < pieces.first[source + 1]; slot++) {
        const first = 3 * pieces.items[slot];
        const i = indices[first], j = indices[first + 1], k = indices[first + 2];
        const a = sub(loadVec3(positions, i), point), b = sub(loadVec3(positions, j), point);
        const c = sub(loadVec3(positions, k), point), distance = squaredDistanceTo(a, b, c);
        if (!(distance < least)) continue;
        least = distance;
        const weights = weightsOfOrigin(a, b, c);
        const at = combine(loadVec3(places, i), loadVec3(places, j), loadVec3(places, k), weights);
        texels[2 * face] = i32(xOf(at));
        texels[2 * face + 1] = i32(yOf(at));
      }
    }
    this.texels = texels;
    this.sums = new StaticArray<f32>(count);
    this.weights = new StaticArray<f32>(count);
  }

  /** A texel that shows no surface is 0 in `covered`. */
  add(map: StaticArray<f32>, covered: StaticArray<u8>, width: i32, eye: v128): void {
    const ground = this.ground, height = map.length / width;
    for (let face = 0; face < this.sums.length; face++) {
      const x = this.texels[2 * face], y = this.texels[2 * face + 1];
      if (u32(x) >= u32(width) || u32(y) >= u32(height) || !covered[y * width + x]) continue;
      const facing = dot(ground.normals[face], normalize(sub(eye, ground.centroids[face])));
      this.sums[face] += max(facing, LEAST_WEIGHT) * map[y * width + x];
      this.weights[face] += max(facing, LEAST_WEIGHT);
    }
  }

  /** Smoothed over `radius`. Faces that no map shows take their neighbours' value, or else 0. */
  values(radius: f32): StaticArray<f32> {
    const areas = this.ground.areas, integrals = new StaticArray<v128>(areas.length);
    for (let face = 0; face < areas.length; face++) {
      if (this.weights[face] == 0) continue;
      integrals[face] = scale(vec3(this.sums[face] / this.weights[face], 1, 0), areas[face]);
    }
    const smooth = this.ground.smoothed(integrals, radius);
    const values = new StaticArray<f32>(areas.length);
    for (let face = 0; face < areas.length; face++) {
      values[face] = xOf(smooth[face]) / max<f32>(yOf(smooth[face]), 1e-3);
    }
    return values;
  }
}

/**
 * For each of the source's triangles, the sum over its area of how smoothing over `radius` changes
 * its normal. Relief finer than that will not be in the new mesh, so its shading can hide nothing.
 */
export function softenings(ground: Ground, radius: f32, sourceCount: i32): StaticArray<f32> {
  const s = ground.surface, integrals = new StaticArray<v128>(s.faceCount);
  for (let face = 0; face < s.faceCount; face++) integrals[face] = s.areaVector(face);
  const smooth = ground.smoothed(integrals, radius), sums = new StaticArray<f32>(3 * sourceCount);
  for (let face = 0; face < s.faceCount; face++) {
    const change = sub(normalize(smooth[face]), ground.normals[face]), source = s.source[face];
    storeVec3(sums, source, addScaled(loadVec3(sums, source), change, ground.areas[face]));
  }
  return sums;
}

function weightsOfOrigin(a: v128, b: v128, c: v128): v128 {
  const ab = sub(b, a), ac = sub(c, a), normal = cross(ab, ac), square = dot(normal, normal);
  const v = clampWeight(dot(cross(ac, a), normal) / square, 1);
  const w = clampWeight(dot(cross(a, ab), normal) / square, 1 - v);
  return vec3(1 - v - w, v, w);
}
