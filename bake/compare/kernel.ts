/** The host's view of assembly/main.ts. */
import type { Pointer } from "../kernel/kernel.ts";

/** Where it is built to. */
export const KERNEL = new URL("./compare.wasm", import.meta.url);

/** What it exports. */
export interface Exports {
  buildTree(positions: Pointer, indices: Pointer, ...shiftAndUnit: number[]): Pointer;
  bracket(
    a: Pointer,
    b: Pointer,
    isBothWays: boolean,
    tolerance: number,
    slack: number,
    limit: number,
  ): Pointer;
  rmsDistance(from: Pointer, to: Pointer, samples: number): number;
  vertexDistances(from: Pointer, to: Pointer): Pointer;
  vertexOffsets(from: Pointer, to: Pointer): Pointer;
  similarity(
    a: Pointer,
    b: Pointer,
    width: number,
    across: Pointer,
    down: Pointer,
    isStar: boolean,
    map: Pointer,
  ): Pointer;
  beginScratch(): Pointer;
  endScratch(start: Pointer): void;
}
