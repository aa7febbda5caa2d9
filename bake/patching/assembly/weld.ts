import { filled, NONE } from "../../kernel/assembly/arrays.ts";

/** For each vertex, the first one at exactly the same position. */
export function weld(positions: StaticArray<f32>): StaticArray<i32> {
  const count = positions.length / 3;
  const mask = (1 << (33 - clz(count))) - 1;
  const table = filled<i32>(mask + 1, NONE);
  const first = new StaticArray<i32>(count);
  for (let v = 0; v < count; v++) {
    let slot = hash(positions, v) & mask;
    while (table[slot] != NONE && !coincide(positions, table[slot], v)) slot = (slot + 1) & mask;
    if (table[slot] == NONE) table[slot] = v;
    first[v] = table[slot];
  }
  return first;
}

function hash(positions: StaticArray<f32>, v: i32): i32 {
  let h: u32 = 0;
  for (let axis = 0; axis < 3; axis++) {
    const value = positions[3 * v + axis];
    // Zero has two bit patterns.
    h = (h ^ (value == 0 ? 0 : reinterpret<u32>(value))) * 0x9e3779b1;
    h ^= h >> 15;
  }
  return h;
}

function coincide(positions: StaticArray<f32>, a: i32, b: i32): bool {
  return positions[3 * a] == positions[3 * b] && positions[3 * a + 1] == positions[3 * b + 1] &&
    positions[3 * a + 2] == positions[3 * b + 2];
}
