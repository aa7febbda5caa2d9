import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import type { Shape } from "../mesh.ts";

/** Where a kernel measures from, so that a shape lies within -1..1. Its points come back exactly. */
export class Frame {
  /** Of the shape's box, in its own units. */
  readonly diagonal: number;
  /** How long 1 in the kernel is, in those: a power of two. */
  readonly unit: number;
  readonly #middle: number[];

  constructor({ positions, indices }: Shape) {
    const { min, max } = boundsOf(positions, indices);
    // Only numbers within a factor of two of each other subtract without rounding.
    this.#middle = min.map((low, axis) => {
      const ratio = max[axis] / low;
      return ratio >= 0.5 && ratio <= 2 ? Math.fround((low + max[axis]) / 2) : 0;
    });
    const reach = this.#middle.map((at, axis) => Math.max(max[axis] - at, at - min[axis]));
    this.unit = 2 ** Math.ceil(Math.log2(Math.max(...reach) || 1));
    this.diagonal = diagonalOf({ min, max });
  }

  /** Moves packed points into the frame, in place. */
  enter(xyz: Float32Array): Float32Array {
    const [x, y, z] = this.#middle, factor = 1 / this.unit;
    for (let i = 0; i < xyz.length; i += 3) {
      xyz[i] = (xyz[i] - x) * factor;
      xyz[i + 1] = (xyz[i + 1] - y) * factor;
      xyz[i + 2] = (xyz[i + 2] - z) * factor;
    }
    return xyz;
  }

  /** And back out. */
  leave(xyz: Float32Array): Float32Array {
    for (let i = 0; i < xyz.length; i++) xyz[i] = xyz[i] * this.unit + this.#middle[i % 3];
    return xyz;
  }
}
