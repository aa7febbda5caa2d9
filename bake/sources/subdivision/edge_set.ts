import { NumberList } from "../number_list.ts";

/** Undirected edges between `vertexCount` vertices, numbered in the order that they were added. */
export class EdgeSet {
  /** Two vertices for each edge, the lower first. */
  readonly ends: NumberList<Uint32Array> = new NumberList(Uint32Array);
  // The edges of each lower vertex form a linked list.
  readonly #latest: Int32Array;
  readonly #earlier = new NumberList(Int32Array);

  constructor(readonly vertexCount: number) {
    this.#latest = new Int32Array(vertexCount).fill(-1);
  }

  /** The edge's number, or -1. */
  find(a: number, b: number): number {
    const high = Math.max(a, b);
    let edge = this.#latest[Math.min(a, b)];
    while (edge >= 0 && this.ends.at(2 * edge + 1) !== high) edge = this.#earlier.at(edge);
    return edge;
  }

  /** Adds the edge if it is new, and returns its number. */
  add(a: number, b: number): number {
    const known = this.find(a, b), low = Math.min(a, b);
    if (known >= 0) return known;
    this.ends.push(low);
    this.ends.push(Math.max(a, b));
    this.#earlier.push(this.#latest[low]);
    return this.#latest[low] = this.#earlier.length - 1;
  }

  /** `values`, which has a row for each vertex, followed by a row for each edge's midpoint. */
  withMidpoints(values: Float32Array): Float32Array {
    const ends = this.ends.view(), width = values.length / this.vertexCount;
    const extended = new Float32Array(values.length + width * ends.length / 2);
    extended.set(values);
    for (let i = 0, to = values.length; i < ends.length; i += 2) {
      for (let k = 0; k < width; k++) {
        extended[to++] = (values[ends[i] * width + k] + values[ends[i + 1] * width + k]) / 2;
      }
    }
    return extended;
  }
}
