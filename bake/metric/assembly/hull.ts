// Only vectors on the convex hull of ±v can be the longest in some view. This drops most of the
// others, after Akl and Toussaint: it finds the extreme vectors in 13 directions, and any three of
// those span an octahedron that lies inside the hull. One octahedron is tried for each vector, so
// a poor choice only keeps a vector that could have gone.

import type { List } from "../../kernel/assembly/arrays.ts";
import {
  add,
  addScaled,
  cross,
  dot,
  normalize,
  scale,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";

/** Fewer than this are not worth pruning. */
const FEWEST = 64;
/** Rounding in a flat octahedron's test is kept on the safe side by this. */
const SURELY_INSIDE: f32 = 0.999;
const FLATTEST: f32 = 1e-3;

/** Rows of a 3x3 matrix. */
class Matrix {
  x: v128 = vec3(0, 0, 0);
  y: v128 = vec3(0, 0, 0);
  z: v128 = vec3(0, 0, 0);

  @inline
  apply(v: v128): v128 {
    return vec3(dot(this.x, v), dot(this.y, v), dot(this.z, v));
  }

  /** Becomes the map to coordinates in the basis (a, b, c), if that is far enough from flat. */
  invert(a: v128, b: v128, c: v128): bool {
    const volume = dot(a, cross(b, c));
    if (!(abs(volume) > FLATTEST)) return false;
    this.x = scale(cross(b, c), 1 / volume);
    this.y = scale(cross(c, a), 1 / volume);
    this.z = scale(cross(a, b), 1 / volume);
    return true;
  }
}

export class HullPruner {
  private toRound: Matrix = new Matrix();
  /** The extreme vector towards each of the 27 points with coordinates -1, 0 or 1. */
  private extreme: StaticArray<v128> = new StaticArray<v128>(27);
  /** For each of the cube's 48 symmetric wedges. */
  private octahedra: StaticArray<Matrix> = new StaticArray<Matrix>(64);
  private isUsable: StaticArray<bool> = new StaticArray<bool>(64);

  constructor() {
    for (let i = 0; i < 64; i++) this.octahedra[i] = new Matrix();
  }

  /** Removes vectors that are inside the hull of the rest and their opposites. */
  prune(vectors: List<v128>): void {
    if (vectors.length < FEWEST) return;
    this.chooseFrame(vectors);
    this.findExtremes(vectors);
    this.spanOctahedra();
    const count = vectors.length;
    vectors.length = 0;
    for (let i = 0; i < count; i++) {
      const v = vectors.at(i), round = this.toRound.apply(v), wedge = wedgeOf(round);
      const weights = f32x4.abs(this.octahedra[wedge].apply(round));
      if (!this.isUsable[wedge] || dot(weights, vec3(1, 1, 1)) > SURELY_INSIDE) vectors.push(v);
    }
  }

  /** Errors are mostly along the normal: stretch their cloud until it is about round. */
  private chooseFrame(vectors: List<v128>): void {
    const longest = farthestFrom(vectors, vec3(0, 0, 0)), x = normalize(longest);
    const z = normalize(cross(x, farthestFrom(vectors, x))), y = cross(z, x);
    let reach = f32x4.splat(FLATTEST * dot(longest, x) + 1e-20);
    for (let i = 0; i < vectors.length; i++) {
      const v = vectors.at(i);
      reach = f32x4.pmax(reach, f32x4.abs(vec3(dot(v, x), dot(v, y), dot(v, z))));
    }
    this.toRound.x = scale(x, 1 / xOf(reach));
    this.toRound.y = scale(y, 1 / yOf(reach));
    this.toRound.z = scale(z, 1 / zOf(reach));
  }

  private findExtremes(vectors: List<v128>): void {
    // Four directions at a time. Those from 13 on mirror the first 13.
    for (let first = 0; first < 13; first += 4) {
      const xs = directionLanes(first, 1), ys = directionLanes(first, 3);
      const zs = directionLanes(first, 9);
      const alongX = this.pulledBack(xs, ys, zs, 0), alongY = this.pulledBack(xs, ys, zs, 1);
      const alongZ = this.pulledBack(xs, ys, zs, 2);
      let most = f32x4.splat(-1), where = i32x4.splat(0);
      for (let i = 0; i < vectors.length; i++) {
        const v = vectors.at(i);
        const dots = addScaled(addScaled(scale(alongX, xOf(v)), alongY, yOf(v)), alongZ, zOf(v));
        where = v128.bitselect(i32x4.splat(i), where, f32x4.gt(f32x4.abs(dots), most));
        most = f32x4.pmax(most, f32x4.abs(dots));
      }
      for (let d = first; d < min(first + 4, 13); d++) {
        const round = this.toRound.apply(vectors.at(i32x4.extract_lane(where, 0)));
        const sign: f32 = dot(round, directionOf(d)) < 0 ? -1 : 1;
        this.extreme[d] = scale(round, sign);
        this.extreme[26 - d] = scale(round, -sign);
        where = v128.shuffle<i32>(where, where, 1, 2, 3, 0);
      }
    }
  }

  /** One coordinate, in the vectors' own frame, of four directions of the round frame. */
  private pulledBack(xs: v128, ys: v128, zs: v128, axis: i32): v128 {
    const unit = vec3(f32(axis == 0), f32(axis == 1), f32(axis == 2));
    const column = this.toRound.apply(unit);
    return add(scale(xs, xOf(column)), add(scale(ys, yOf(column)), scale(zs, zOf(column))));
  }

  /** A wedge lies between a face's middle, an edge's middle and a corner of the cube. */
  private spanOctahedra(): void {
    for (let signs = 0; signs < 8; signs++) {
      const x = signs & 1 ? -1 : 1, y = signs & 2 ? -3 : 3, z = signs & 4 ? -9 : 9;
      for (let order = 0; order < 8; order++) {
        const xOverY = order & 1, yOverZ = order & 2, zOverX = order & 4;
        const largest = xOverY && !zOverX ? x : yOverZ && !xOverY ? y : z;
        const smallest = !xOverY && zOverX ? x : !yOverZ && xOverY ? y : z;
        const corner = 13 + x + y + z, wedge = 8 * order + signs;
        this.isUsable[wedge] = this.octahedra[wedge].invert(
          this.extreme[13 + largest],
          this.extreme[corner - smallest],
          this.extreme[corner],
        );
      }
    }
  }
}

function wedgeOf(v: v128): i32 {
  const size = f32x4.abs(v), order = f32x4.gt(size, v128.shuffle<f32>(size, size, 1, 2, 0, 3));
  return 8 * (i32x4.bitmask(order) & 7) + (i32x4.bitmask(v) & 7);
}

function coordinateOf(direction: i32, stride: i32): f32 {
  return f32(direction / stride % 3 - 1);
}

function directionOf(d: i32): v128 {
  return vec3(coordinateOf(d, 1), coordinateOf(d, 3), coordinateOf(d, 9));
}

function directionLanes(d: i32, stride: i32): v128 {
  return f32x4(
    coordinateOf(d, stride),
    coordinateOf(d + 1, stride),
    coordinateOf(d + 2, stride),
    coordinateOf(d + 3, stride),
  );
}

/** The vector farthest from the line along unit `axis`, or with a zero axis, from the origin. */
function farthestFrom(vectors: List<v128>, axis: v128): v128 {
  let farthest = vec3(0, 0, 0), most: f32 = 0;
  for (let i = 0; i < vectors.length; i++) {
    const v = vectors.at(i), off = addScaled(v, axis, -dot(v, axis));
    if (dot(off, off) <= most) continue;
    most = dot(off, off);
    farthest = v;
  }
  return farthest;
}
