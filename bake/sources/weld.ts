import type { Shape } from "../mesh.ts";
import { lookUp } from "./gather.ts";

/** For each vertex, the first vertex at exactly the same position. */
export function firstAtPosition(positions: Float32Array): Uint32Array {
  const count = positions.length / 3;
  const bits = new Int32Array(positions.buffer, positions.byteOffset, positions.length);
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const first = new Uint32Array(count);

  for (let vertex = 0; vertex < count; vertex++) {
    let hash = 0;
    for (let i = 3 * vertex; i < 3 * vertex + 3; i++) {
      // -0 equals 0, so it must hash alike.
      hash = Math.imul(hash ^ (positions[i] === 0 ? 0 : bits[i]), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & mask;
    while (table[slot] >= 0 && !samePosition(positions, table[slot], vertex)) {
      slot = (slot + 1) & mask;
    }
    if (table[slot] < 0) table[slot] = vertex;
    first[vertex] = table[slot];
  }
  return first;
}

function samePosition(positions: Float32Array, a: number, b: number): boolean {
  return positions[3 * a] === positions[3 * b] &&
    positions[3 * a + 1] === positions[3 * b + 1] &&
    positions[3 * a + 2] === positions[3 * b + 2];
}

/** A shape whose triangles use only the first vertex at each position. */
export function welded({ positions, indices, gridColumns }: Shape): Shape {
  const first = firstAtPosition(positions);
  return { positions, indices: lookUp(first, indices), gridColumns };
}
