import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { addScaled, dot, length, normalize, scale, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Surface } from "./surface.ts";

/** A face needs no ball of its own if it has this much weight in another's. */
const COVERED: f32 = 0.65;

/** The source's faces, measured once, for sums over them. The surface must not change meanwhile. */
export class Ground {
  centroids: StaticArray<v128>;
  normals: StaticArray<v128>;
  areas: StaticArray<f32>;

  constructor(public surface: Surface) {
    const count = surface.faceCount;
    const centroids = new StaticArray<v128>(count), normals = new StaticArray<v128>(count);
    const areas = new StaticArray<f32>(count);
    for (let face = 0; face < count; face++) {
      centroids[face] = surface.centroid(face);
      normals[face] = normalize(surface.areaVector(face));
      areas[face] = length(surface.areaVector(face));
    }
    this.centroids = centroids;
    this.normals = normals;
    this.areas = areas;
  }

  /**
   * Smooths a field, given as its integral over each face, whatever the faces' sizes: each takes a
   * blend of the means over the overlapping balls that it is in. Balls grow along the surface.
   */
  smoothed(integrals: StaticArray<v128>, radius: f32): StaticArray<v128> {
    const count = this.areas.length, twin = this.surface.twin, centroids = this.centroids;
    const field = new StaticArray<v128>(count), totals = new StaticArray<f32>(count);
    const lastSeed = filled<i32>(count, NONE), isCovered = new StaticArray<bool>(count);
    const ball = new List<i32>(), weights = new List<f32>();
    for (let seed = 0; seed < count; seed++) {
      if (isCovered[seed]) continue;
      ball.length = weights.length = 0;
      ball.push(seed);
      weights.push(1);
      lastSeed[seed] = seed;
      let sum = f32x4.splat(0), area: f32 = 0;
      for (let i = 0; i < ball.length; i++) {
        const face = ball.at(i);
        sum = addScaled(sum, integrals[face], weights.at(i));
        area += this.areas[face] * weights.at(i);
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          const neighbor = faceOf(twin[h]);
          if (twin[h] == NONE || lastSeed[neighbor] == seed) continue;
          lastSeed[neighbor] = seed;
          const offset = sub(centroids[neighbor], centroids[seed]);
          const inside: f32 = 1 - dot(offset, offset) / (radius * radius);
          if (inside <= 0) continue;
          ball.push(neighbor);
          weights.push(inside * inside);
        }
      }
      const mean = scale(sum, area > 0 ? 1 / area : 0);
      for (let i = 0; i < ball.length; i++) {
        const face = ball.at(i), weight = weights.at(i);
        field[face] = addScaled(field[face], mean, weight);
        totals[face] += weight;
        if (weight > COVERED) isCovered[face] = true;
      }
    }
    for (let face = 0; face < count; face++) field[face] = scale(field[face], 1 / totals[face]);
    return field;
  }
}
