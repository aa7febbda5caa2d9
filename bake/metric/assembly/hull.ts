// Only vectors on the convex hull of ±v can be the longest in some view. This drops most of the
// others, as Akl and Toussaint 1978 do: it takes the extreme vectors in a few directions, and
// discards whatever lies inside their hull.

import { List } from "../../kernel/assembly/arrays.ts";
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";

/** Fewer than this are not worth pruning. */
const FEWEST = 96;
/** How far a plane may be from touching the hull, or a vector from a plane, and count as on it. */
const SLACK: f32 = 1e-3;
/**
 * Gives a flat cloud, such as a height field's, some thickness. As a share of its longest vector.
 */
const LEAST_THICKNESS: f32 = 4e-3;
/** Shorter vectors are seldom extreme, and missing one only leaves more to keep. */
const LIKELY_EXTREME: f32 = 0.35;

/** Fills `kept` with the vectors that are at least so long. It has no branch to mispredict. */
function keepLonger(vectors: List<v128>, least: f32, kept: List<v128>): void {
  kept.length = 0;
  for (let i = 0; i < vectors.length; i++) {
    const v = vectors.at(i);
    kept.push(v);
    kept.length -= i32(dot(v, v) < least * least);
  }
}

/** Vectors four at a time, one in each lane. Unused lanes are zero. */
class Lanes {
  x: List<v128> = new List<v128>(16);
  y: List<v128> = new List<v128>(16);
  z: List<v128> = new List<v128>(16);

  set(vectors: List<v128>): void {
    this.x.length = this.y.length = this.z.length = 0;
    const count = vectors.length;
    while (vectors.length % 4 != 0) vectors.push(vec3(0, 0, 0));
    for (let i = 0; i < count; i += 4) {
      const a = vectors.at(i), b = vectors.at(i + 1), c = vectors.at(i + 2), d = vectors.at(i + 3);
      this.x.push(f32x4(xOf(a), xOf(b), xOf(c), xOf(d)));
      this.y.push(f32x4(yOf(a), yOf(b), yOf(c), yOf(d)));
      this.z.push(f32x4(zOf(a), zOf(b), zOf(c), zOf(d)));
    }
    vectors.length = count;
  }

  /** The sizes of the dot products of `v` with one group of four. */
  @inline
  reach(group: i32, v: v128): v128 {
    const partial = addScaled(scale(this.x.at(group), xOf(v)), this.y.at(group), yOf(v));
    return f32x4.abs(addScaled(partial, this.z.at(group), zOf(v)));
  }

  @inline
  anyReaches(v: v128, limit: f32): bool {
    let most = f32x4.splat(0);
    for (let group = 0; group < this.x.length; group++) {
      most = f32x4.pmax(most, this.reach(group, v));
    }
    return v128.any_true(f32x4.gt(most, f32x4.splat(limit)));
  }
}

export class HullPruner {
  private directions: Lanes = new Lanes();
  private extremes: List<v128> = new List<v128>(32);
  private extremeLanes: Lanes = new Lanes();
  /** Each n stands for the pair of faces n · v = ±1. */
  private faces: List<v128> = new List<v128>(64);
  private faceLanes: Lanes = new Lanes();

  /** The directions lead to a cube's faces, edges and corners, one of each opposite pair. */
  constructor() {
    const directions = new List<v128>(16);
    for (let i = 0; i < 13; i++) {
      directions.push(vec3(f32(i % 3 - 1), f32(i / 3 % 3 - 1), f32(i / 9 - 1)));
    }
    this.directions.set(directions);
  }

  /** Fills `hull` with those of `vectors`, which are no longer than 1, that may be on the hull. */
  prune(vectors: List<v128>, hull: List<v128>): void {
    keepLonger(vectors, vectors.length < FEWEST ? 0 : LIKELY_EXTREME, hull);
    if (vectors.length < FEWEST) return;
    this.findExtremes(hull.length > 0 ? hull : vectors);
    this.findFaces();

    // Most are inside the largest ball that the faces hold, which is quicker to tell.
    let nearest: f32 = 0;
    for (let i = 0; i < this.faces.length; i++) nearest = max(nearest, length(this.faces.at(i)));
    keepLonger(vectors, nearest > 0 ? (1 - SLACK) / nearest : 0, hull);
    const count = hull.length;
    hull.length = 0;
    for (let i = 0; i < count; i++) {
      if (this.faceLanes.anyReaches(hull.at(i), 1 - SLACK)) hull.push(hull.at(i));
    }
  }

  private findExtremes(vectors: List<v128>): void {
    const extremes = this.extremes;
    extremes.length = 0;
    extremes.push(vec3(LEAST_THICKNESS, 0, 0));
    extremes.push(vec3(0, LEAST_THICKNESS, 0));
    extremes.push(vec3(0, 0, LEAST_THICKNESS));
    for (let group = 0; group < this.directions.x.length; group++) {
      let most = f32x4.splat(0), where = i32x4.splat(0);
      for (let i = 0; i < vectors.length; i++) {
        const reach = this.directions.reach(group, vectors.at(i));
        where = v128.bitselect(i32x4.splat(i), where, f32x4.gt(reach, most));
        most = f32x4.pmax(most, reach);
      }
      for (let lane = 0; lane < 4; lane++, where = v128.shuffle<i32>(where, where, 1, 2, 3, 0)) {
        this.addExtreme(vectors.at(i32x4.extract_lane(where, 0)));
      }
    }
    this.extremeLanes.set(extremes);
  }

  private addExtreme(v: v128): void {
    for (let i = 0; i < this.extremes.length; i++) {
      if (i32x4.all_true(f32x4.eq(this.extremes.at(i), v))) return;
    }
    this.extremes.push(v);
  }

  /** There are so few points that trying every plane through three of them is quickest. */
  private findFaces(): void {
    const points = this.extremes;
    this.faces.length = 0;
    for (let i = 0; i < points.length; i++) {
      for (let j = 0; j < i; j++) {
        for (let k = 0; k < j; k++) {
          const a = points.at(i), b = points.at(j), c = points.at(k), volume = dot(a, cross(b, c));
          if (volume == 0) continue;
          const toA = scale(cross(b, c), 1 / volume), toB = scale(cross(c, a), 1 / volume);
          const toC = scale(cross(a, b), 1 / volume);
          this.tryFace(add(add(toA, toB), toC));
          this.tryFace(sub(add(toA, toB), toC));
          this.tryFace(add(sub(toA, toB), toC));
          this.tryFace(sub(sub(toA, toB), toC));
        }
      }
    }
    this.faceLanes.set(this.faces);
  }

  private tryFace(normal: v128): void {
    if (!this.extremeLanes.anyReaches(normal, 1 + SLACK)) this.faces.push(normal);
  }
}
