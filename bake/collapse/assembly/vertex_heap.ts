import { filled, NONE } from "../../kernel/assembly/arrays.ts";

/** Children of a node: four make the tree shallow, and share a cache line. */
const WIDTH = 4;

/** Vertices by cost, the least on top. Costs are not negative, so their bits are ordered too. */
export class VertexHeap {
  size: i32 = 0;
  /** A cost's bits above its vertex. Past the end, the greatest number. */
  private entries: StaticArray<u64>;
  private places: StaticArray<i32>;

  constructor(vertexCount: i32) {
    this.entries = filled<u64>(vertexCount + WIDTH, u64.MAX_VALUE);
    this.places = filled<i32>(vertexCount, NONE);
  }

  get top(): i32 {
    return i32(this.entries[0]);
  }

  get topCost(): f32 {
    return reinterpret<f32>(u32(this.entries[0] >> 32));
  }

  /** Adds a vertex, or changes its cost. */
  set(v: i32, cost: f32): void {
    const entry = u64(reinterpret<u32>(abs(cost))) << 32 | u64(v);
    const place = this.places[v] == NONE ? this.size++ : this.places[v];
    if (entry < this.entries[place]) this.raise(place, entry);
    else this.lower(place, entry);
  }

  pop(): void {
    this.places[this.top] = NONE;
    const last = this.entries[--this.size];
    this.entries[this.size] = u64.MAX_VALUE;
    if (this.size > 0) this.lower(0, last);
  }

  private raise(place: i32, entry: u64): void {
    while (place > 0) {
      const parent = i32(u32(place - 1) / WIDTH);
      if (this.entries[parent] <= entry) break;
      this.put(place, this.entries[parent]);
      place = parent;
    }
    this.put(place, entry);
  }

  private lower(place: i32, entry: u64): void {
    const entries = this.entries;
    for (let first = WIDTH * place + 1; first < this.size; first = WIDTH * place + 1) {
      const a = first + i32(entries[first + 1] < entries[first]);
      const b = first + 2 + i32(entries[first + 3] < entries[first + 2]);
      const child = select(b, a, entries[b] < entries[a]);
      if (entries[child] >= entry) break;
      this.put(place, entries[child]);
      place = child;
    }
    this.put(place, entry);
  }

  @inline
  private put(place: i32, entry: u64): void {
    this.entries[place] = entry;
    this.places[i32(entry)] = place;
  }
}
