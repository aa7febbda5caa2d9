import { filled } from "../../kernel/assembly/arrays.ts";

/** Union by size, which keeps every path short. */
export class DisjointSets {
  /** For each item, its parent; or for a root, minus the size of its set. */
  private links: StaticArray<i32>;

  constructor(count: i32) {
    this.links = filled<i32>(count, -1);
  }

  rootOf(item: i32): i32 {
    while (this.links[item] >= 0) item = this.links[item];
    return item;
  }

  sizeOf(item: i32): i32 {
    return -this.links[this.rootOf(item)];
  }

  unite(a: i32, b: i32): void {
    const links = this.links, first = this.rootOf(a), second = this.rootOf(b);
    if (first == second) return;
    const larger = links[first] <= links[second] ? first : second,
      smaller = first + second - larger;
    links[larger] += links[smaller];
    links[smaller] = larger;
  }
}
