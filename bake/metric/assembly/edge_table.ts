import { NONE } from "../../kernel/assembly/arrays.ts";

/** 2⁶⁴ over the golden ratio, for Fibonacci hashing. */
const SCATTER: u64 = u64(0x9e3779b9) << 32 | 0x7f4a7c15;

/** A hash table from edges, either way round, to a number. */
export class EdgeTable {
  private keys: StaticArray<u64> = new StaticArray<u64>(0);
  private values: StaticArray<i32> = new StaticArray<i32>(0);
  private bits: i32 = 0;

  /** Empties the table, and makes room for the edges of so many triangles. */
  clear(triangles: i32): void {
    this.bits = 32 - clz(4 * triangles + 1);
    const size = 1 << this.bits;
    if (size <= this.keys.length) {
      memory.fill(changetype<usize>(this.keys), 0, size * sizeof<u64>());
      return;
    }
    this.keys = new StaticArray<u64>(size);
    this.values = new StaticArray<i32>(size);
  }

  /** The edge's number. If it has none, it is given `value` and the answer is NONE. */
  @inline
  getOrAdd(a: i32, b: i32, value: i32): i32 {
    const keys = this.keys, key = u64(min(a, b)) << 32 | u64(max(a, b) + 1);
    let slot = i32(key * SCATTER >> 64 - this.bits);
    for (; keys[slot] != 0; slot = slot + 1 & (1 << this.bits) - 1) {
      if (keys[slot] == key) return this.values[slot];
    }
    keys[slot] = key;
    this.values[slot] = value;
    return NONE;
  }
}
