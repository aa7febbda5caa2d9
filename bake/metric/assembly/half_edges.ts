import { filled, NONE } from "../../kernel/assembly/arrays.ts";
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

  constructor(surface: Surface) {
    const count = surface.triangleCount, indices = surface.indices;
    const origin = new StaticArray<i32>(4 * count), twin = filled<i32>(4 * count, NONE);
    const triangleAt = new StaticArray<i32>(surface.uvs.length);
    // Each vertex lists the half-edges that leave it and wait for a twin, which are few at a time.
    const waiting = filled<i32>(surface.uvs.length, NONE), after = new StaticArray<i32>(4 * count);
    for (let t = 0; t < count; t++) {
      for (let k = 0; k < 3; k++) origin[halfEdge(t, k)] = indices[3 * t + k];
      for (let k = 0; k < 3; k++) {
        const h = halfEdge(t, k), from = origin[h], to = origin[next(h)];
        let other = waiting[to], before = NONE;
        for (; other != NONE && origin[next(other)] != from; other = after[other]) before = other;
        triangleAt[from] = t;
        if (other == NONE) {
          after[h] = waiting[from];
          waiting[from] = h;
          continue;
        }
        if (before == NONE) waiting[to] = after[other];
        else after[before] = after[other];
        twin[h] = other;
        twin[other] = h;
      }
    }
    this.origin = origin;
    this.twin = twin;
    this.triangleAt = triangleAt;
  }
}
