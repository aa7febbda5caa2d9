import { filled, NONE } from "../../kernel/assembly/arrays.ts";
import type { EdgeTable } from "./edge_table.ts";
import type { Surface } from "./surface.ts";

/** The half-edge that leaves a corner. Counting four to a triangle spares the walks a division. */
export function halfEdge(triangle: i32, corner: i32): i32 {
  return 4 * triangle + corner;
}

export function triangleOf(h: i32): i32 {
  return h >> 2;
}

export function next(h: i32): i32 {
  return h + 1 - 3 * (h >> 1 & 1);
}

export function previous(h: i32): i32 {
  return h - 1 + 3 * i32((h & 3) == 0);
}

/** How a surface's triangles meet. */
export class HalfEdges {
  /** The vertex that each leaves. */
  origin: StaticArray<i32>;
  /** The one that runs the other way, or NONE. */
  twin: StaticArray<i32>;
  /** For each vertex, a triangle that has it. */
  triangleAt: StaticArray<i32>;

  constructor(surface: Surface, edges: EdgeTable) {
    const count = surface.triangleCount, indices = surface.indices;
    const origin = new StaticArray<i32>(4 * count), twin = filled<i32>(4 * count, NONE);
    const triangleAt = new StaticArray<i32>(surface.uvs.length);
    edges.clear(count);
    for (let t = 0; t < count; t++) {
      for (let k = 0; k < 3; k++) {
        const h = halfEdge(t, k), from = indices[3 * t + k], to = indices[3 * t + next(k)];
        const other = edges.getOrAdd(from, to, h);
        origin[h] = from;
        triangleAt[from] = t;
        if (other == NONE || origin[other] != to || twin[other] != NONE) continue;
        twin[h] = other;
        twin[other] = h;
      }
    }
    this.origin = origin;
    this.twin = twin;
    this.triangleAt = triangleAt;
  }
}
