// Working on four vectors at once, one in each lane.

import { List } from "../../kernel/assembly/arrays.ts";
import { roomIn } from "../../kernel/assembly/room.ts";
import { add, vec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

/** One coordinate of four vectors. The shuffles that the three coordinates share are made once. */
export function xsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(lowPairs(a, b), lowPairs(c, d), 0, 1, 4, 5);
}

export function ysOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(lowPairs(a, b), lowPairs(c, d), 2, 3, 6, 7);
}

export function zsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(highPairs(a, b), highPairs(c, d), 0, 1, 4, 5);
}

function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** A list's array, with zeros after its end so that it can be read four at a time. */
export function padded(vectors: List<v128>): StaticArray<v128> {
  const values = roomIn<v128>(vectors, vectors.length + 3);
  for (let i = vectors.length; i & 3; i++) values[i] = vec3(0, 0, 0);
  return values;
}

/** Four numbers of an array, from number 4 · `group`. */
export function loadGroup(numbers: StaticArray<f32>, group: i32): v128 {
  return v128.load(changetype<usize>(numbers) + group * sizeof<v128>());
}

export function storeGroup(numbers: StaticArray<f32>, group: i32, four: v128): void {
  v128.store(changetype<usize>(numbers) + group * sizeof<v128>(), four);
}

/** One coordinate of a vector, in every lane. */
export function allX(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 0, 0, 0, 0);
}

export function allY(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 1, 1, 1);
}

export function allZ(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 2, 2, 2, 2);
}

/** x · a + y · b + z · c, where `v` is (x, y, z). */
export function combined(a: v128, b: v128, c: v128, v: v128): v128 {
  return add(add(mul(a, allX(v)), mul(b, allY(v))), mul(c, allZ(v)));
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function sumOfLanes(a: v128): f32 {
  return xOf(a) + yOf(a) + zOf(a) + f32x4.extract_lane(a, 3);
}

/** The greatest lane of each of four. */
export function greatestLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.pmax(lowPairs(a, b), highPairs(a, b));
  const cd = f32x4.pmax(lowPairs(c, d), highPairs(c, d));
  return f32x4.pmax(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/** Vectors in groups of four, one in each lane. Unused lanes are zero. */
export class Lanes {
  groups: i32 = 0;
  /** Each group's xs, ys and zs. */
  private coordinates: List<v128> = new List<v128>(48);

  set(vectors: List<v128>): void {
    this.groups = vectors.length + 3 >> 2;
    const values = padded(vectors), coordinates = roomIn<v128>(this.coordinates, 3 * this.groups);
    for (let g = 0; g < this.groups; g++) {
      const a = values[4 * g], b = values[4 * g + 1], c = values[4 * g + 2], d = values[4 * g + 3];
      coordinates[3 * g] = xsOf(a, b, c, d);
      coordinates[3 * g + 1] = ysOf(a, b, c, d);
      coordinates[3 * g + 2] = zsOf(a, b, c, d);
    }
  }

  @inline
  xs(group: i32): v128 {
    return this.coordinates.at(3 * group);
  }

  @inline
  ys(group: i32): v128 {
    return this.coordinates.at(3 * group + 1);
  }

  @inline
  zs(group: i32): v128 {
    return this.coordinates.at(3 * group + 2);
  }

  /** The dot products of `v` with one group. */
  @inline
  dots(group: i32, v: v128): v128 {
    return combined(this.xs(group), this.ys(group), this.zs(group), v);
  }

  /** For each lane of a group, the number of the vector that reaches farthest either way. */
  farthest(group: i32, vectors: StaticArray<v128>, count: i32): v128 {
    const x = this.xs(group), y = this.ys(group), z = this.zs(group);
    let most = f32x4.splat(0), where = i32x4.splat(0);
    for (let i = 0; i < count; i++) {
      const reach = f32x4.abs(combined(x, y, z, vectors[i]));
      where = i32x4.max_s(where, v128.and(i32x4.splat(i), f32x4.gt(reach, most)));
      most = f32x4.pmax(most, reach);
    }
    return where;
  }
}
