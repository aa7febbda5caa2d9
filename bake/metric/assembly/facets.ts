// The faces of the convex hull of a few points and their opposites. There are so few that trying
// every plane through three of them is quickest.

import { List } from "../../kernel/assembly/arrays.ts";
import { add, addScaled, cross, dot, length, scale, sub } from "../../kernel/assembly/vec3.ts";
import { combined, greatestLanes, Lanes, xsOf, ysOf, zsOf } from "./lanes.ts";

const MOST_POINTS = 16;
/** How far a plane may be from touching the hull, or a vector from a plane, and count as on it. */
const SLACK: f32 = 1e-3;

export class Facets {
  /** Any vector shorter than this is inside. */
  innerRadius: f32 = 0;
  /** Each n stands for the pair of faces n · v = ±1. */
  private normals: List<v128> = new List<v128>(64);
  private lanes: Lanes = new Lanes();
  /** For each pair of points, their cross product's dot products with all the points. */
  private volumes: StaticArray<v128> = new StaticArray<v128>(MOST_POINTS ** 3 / 4);

  /** Takes up to `MOST_POINTS`, which must not lie in one plane with the origin. */
  set(points: List<v128>): void {
    const volumes = this.volumes, lanes = this.lanes;
    lanes.set(points);
    this.normals.length = 0;
    for (let i = 0; i < points.length; i++) {
      for (let j = 0; j < i; j++) {
        const normal = cross(points.at(i), points.at(j));
        for (let g = 0; g < lanes.groups; g++) volumes[pair(i, j) + g] = lanes.dots(g, normal);
      }
      for (let j = 0; j < i; j++) for (let k = 0; k < j; k++) this.tryPlanes(points, i, j, k);
    }
    let nearest: f32 = 0;
    for (let i = 0; i < this.normals.length; i++) {
      nearest = max(nearest, length(this.normals.at(i)));
    }
    this.innerRadius = nearest > 0 ? (1 - SLACK) / nearest : 0;
  }

  /** A bit for each of four vectors that may be outside. */
  @inline
  outside(a: v128, b: v128, c: v128, d: v128): i32 {
    const x = xsOf(a, b, c, d), y = ysOf(a, b, c, d), z = zsOf(a, b, c, d);
    const normals = this.normals.values;
    let most = f32x4.splat(0);
    for (let i = 0, count = this.normals.length; i < count; i++) {
      most = f32x4.pmax(most, f32x4.abs(combined(x, y, z, normals[i])));
    }
    return i32x4.bitmask(f32x4.gt(most, f32x4.splat(1 - SLACK)));
  }

  /** The four planes through a, ±b and ±c. One is a face if no point lies beyond it. */
  @inline
  private tryPlanes(points: List<v128>, i: i32, j: i32, k: i32): void {
    const volumes = this.volumes, zero = f32x4.splat(0);
    let both = zero, notB = zero, notC = zero, neither = zero;
    for (let g = 0, groups = this.lanes.groups; g < groups; g++) {
      const ofA = volumes[pair(j, k) + g], ofC = volumes[pair(i, j) + g];
      const withB = sub(ofA, volumes[pair(i, k) + g]), againstB = add(ofA, volumes[pair(i, k) + g]);
      both = f32x4.pmax(both, f32x4.abs(add(withB, ofC)));
      notB = f32x4.pmax(notB, f32x4.abs(add(againstB, ofC)));
      notC = f32x4.pmax(notC, f32x4.abs(sub(withB, ofC)));
      neither = f32x4.pmax(neither, f32x4.abs(sub(againstB, ofC)));
    }
    const a = points.at(i), b = points.at(j), c = points.at(k), volume = dot(a, cross(b, c));
    const farthest = greatestLanes(both, notB, notC, neither);
    let faces = i32x4.bitmask(f32x4.lt(farthest, f32x4.splat((1 + SLACK) * abs(volume))));
    for (; faces != 0; faces &= faces - 1) {
      const face = ctz(faces), signB: f32 = face & 1 ? -1 : 1, signC: f32 = face & 2 ? -1 : 1;
      const normal = addScaled(addScaled(cross(b, c), cross(c, a), signB), cross(a, b), signC);
      this.normals.push(scale(normal, 1 / volume));
    }
  }
}

function pair(i: i32, j: i32): i32 {
  return (MOST_POINTS * i + j) * (MOST_POINTS >> 2);
}
