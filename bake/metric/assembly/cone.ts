// The cone that holds the normals of some triangles.

import { List } from "../../kernel/assembly/arrays.ts";
import { roomIn } from "../../kernel/assembly/room.ts";
import {
  add,
  dot,
  lerp,
  loadVec3,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";

/** Steps towards the smallest enclosing ball (Bădoiu and Clarkson 2003). */
const CENTERING_STEPS = 12;
/** More than single precision can add to a cosine. */
const ROUNDING: f32 = 1e-6;

export class NormalCone {
  private normals: List<v128> = new List<v128>();

  /** Takes the first `count` triangles. Positions must be whole numbers, for exact edges. */
  set(positions: StaticArray<f32>, indices: StaticArray<i32>, count: i32): void {
    const normals = roomIn<v128>(this.normals, count);
    for (let t = 0; t < count; t++) {
      const a = loadVec3(positions, indices[3 * t]), b = loadVec3(positions, indices[3 * t + 1]);
      normals[t] = unitNormal(sub(b, a), sub(loadVec3(positions, indices[3 * t + 2]), a));
    }
    this.normals.length = count;
  }

  /** The axis of a narrow cone. It is not of unit length. */
  axis(): v128 {
    const normals = this.normals;
    let center = vec3(0, 0, 0);
    for (let t = 0; t < normals.length; t++) {
      center = add(center, v128.and(normals.at(t), f32x4.eq(normals.at(t), normals.at(t))));
    }
    center = scale(center, 1 / f32(normals.length));
    for (let step = 0; step < CENTERING_STEPS; step++) {
      const farthest = this.farthest(center, normals.length);
      if (dot(farthest, center) < 0) break;
      center = lerp(center, farthest, 1 / f32(step + 4));
    }
    return center;
  }

  /** At most the cosine between a unit `axis` and any of the first `count` normals. */
  leastCosine(axis: v128, count: i32): f32 {
    return dot(this.farthest(axis, count), axis) - ROUNDING;
  }

  /** The normal that is farthest from `axis`, or `axis` itself if no triangle has one. */
  private farthest(axis: v128, count: i32): v128 {
    const normals = this.normals.values;
    let farthest = axis, least: f32 = 2;
    for (let t = 0; t < count; t++) {
      const cosine = dot(normals[t], axis);
      if (!(cosine < least)) continue;
      farthest = normals[t];
      least = cosine;
    }
    return farthest;
  }
}

/**
 * In double precision, which a sliver needs. A triangle with no area draws nothing; its normal is
 * NaN, which fails every comparison.
 */
function unitNormal(a: v128, b: v128): v128 {
  const ax: f64 = xOf(a), ay: f64 = yOf(a), az: f64 = zOf(a);
  const bx: f64 = xOf(b), by: f64 = yOf(b), bz: f64 = zOf(b);
  const normal = vec3(f32(ay * bz - az * by), f32(az * bx - ax * bz), f32(ax * by - ay * bx));
  return scale(normal, 1 / sqrt(dot(normal, normal)));
}
