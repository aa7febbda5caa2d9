import { faceOf, type HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import type { Source } from "./source.ts";

/** Values this close are one value that an exporter worked out twice. */
const ROUNDING: f32 = 2e-6;

/**
 * Groups the corners round each vertex whose keys are alike. A vertex's first group has the vertex's
 * own number, and further ones follow those.
 */
export class Grouping {
  /** For each group, the key of one of its corners. */
  keys: List<i32>;
  /** For each group, the next at its vertex. */
  following: List<i32>;
  /** For each corner, its group. */
  ofCorner: StaticArray<i32>;

  /**
   * `corners` has the keys, and gives up its memory. Keys are alike if their `rows` of `width` values
   * are, or with no `rows`, if they are equal. With a `source`, materials part corners too.
   */
  constructor(
    mesh: HalfedgeMesh,
    corners: StaticArray<i32>,
    rows: StaticArray<f32> | null,
    width: i32,
    source: Source | null,
  ) {
    const keys = listOfNone(mesh.vertexCount), following = listOfNone(mesh.vertexCount);
    const materials = listOfNone(source ? mesh.vertexCount : 0);
    for (let h = 0; h < corners.length; h++) {
      const key = corners[h], material = source ? source.materialOf(mesh.sourceFace[faceOf(h)]) : 0;
      let group = mesh.origin[h];
      while (keys.at(group) != NONE) {
        const isAlike = keys.at(group) == key ||
          (rows != null && areAlike(rows, width, keys.at(group), key));
        if (isAlike && (!source || materials.at(group) == material)) break;
        if (following.at(group) == NONE) {
          following.values[group] = keys.length;
          keys.push(NONE);
          following.push(NONE);
          if (source) materials.push(NONE);
        }
        group = following.at(group);
      }
      keys.values[group] = key;
      if (source) materials.values[group] = material;
      corners[h] = group;
    }
    this.keys = keys;
    this.following = following;
    this.ofCorner = corners;
  }

  get count(): i32 {
    return this.keys.length;
  }

  /** Whether a vertex has several groups. */
  isSplit(v: i32): bool {
    return this.following.at(v) != NONE;
  }
}

function listOfNone(length: i32): List<i32> {
  const list = new List<i32>(0);
  list.values = filled<i32>(length + length / 8 + 4, NONE);
  list.length = length;
  return list;
}

function areAlike(rows: StaticArray<f32>, width: i32, a: i32, b: i32): bool {
  for (let k = 0; k < width; k++) {
    const x = rows[a * width + k], y = rows[b * width + k];
    if (abs(x - y) > ROUNDING * max<f32>(1, abs(x))) return false;
  }
  return true;
}
