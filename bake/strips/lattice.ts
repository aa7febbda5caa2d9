/** A level as the strips kernel keeps it: the hexagon of assembly/hexagon.ts. */
import type { Level } from "../../bundle/level.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import { roundToGrid } from "../levels/grid.ts";

/** A patch on its way from one factor to another. */
export interface Lattice {
  /** Edges along the hexagon's first three sides. All three are half the factor at a level. */
  sizes: number[];
  /** From 0 to 1. */
  uvs: Float64Array;
  /** In grid steps. */
  positions: Float32Array;
  /** What the QEM rule has gathered, and otherwise empty. */
  quadrics: Uint8Array;
}

/** The way along each of the hexagon's six sides. */
const HEADINGS = [[1, 0], [1, 1], [0, 1], [-1, 0], [-1, -1], [0, -1]];
const slotsByFactor = new Map<number, number[]>();

/** For each vertex of an even factor's pattern, its slot in the lattice. */
function slotsOf(factor: number): number[] {
  if (slotsByFactor.has(factor)) return slotsByFactor.get(factor)!;
  const slots = [];
  for (let ring = 0; ring < factor / 2; ring++) {
    let slot = ring * (factor + 2);
    for (const [x, y] of HEADINGS) {
      for (let i = ring; i < factor / 2; i++, slot += y * (factor + 1) + x) slots.push(slot);
    }
  }
  slots.push(factor / 2 * (factor + 2));
  slotsByFactor.set(factor, slots);
  return slots;
}

/** The lattice of a level with an even factor. */
export function latticeOf(level: Level, quadrics: Uint8Array = new Uint8Array()): Lattice {
  const { factor } = level;
  const uvs = new Float64Array(2 * (factor + 1) ** 2);
  const positions = new Float32Array(3 * (factor + 1) ** 2);
  slotsOf(factor).forEach((slot, v) => {
    for (let k = 0; k < 2; k++) uvs[2 * slot + k] = level.uvs[2 * v + k] / PATCH_UNIT;
    for (let k = 0; k < 3; k++) positions[3 * slot + k] = level.positions[3 * v + k];
  });
  return { sizes: [factor / 2, factor / 2, factor / 2], uvs, positions, quadrics };
}

/** Fills a level from a lattice whose three sizes are half its factor. */
export function copyToLevel({ uvs, positions }: Lattice, level: Level): void {
  slotsOf(level.factor).forEach((slot, v) => {
    for (let k = 0; k < 2; k++) level.uvs[2 * v + k] = uvs[2 * slot + k] * PATCH_UNIT;
    for (let k = 0; k < 3; k++) level.positions[3 * v + k] = roundToGrid(positions[3 * slot + k]);
  });
}
