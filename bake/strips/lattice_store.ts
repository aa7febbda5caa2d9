/** Every patch's lattice between two strips, in shared memory. */
import { share, sharedArray } from "../workers/share.ts";
import type { Lattice } from "./lattice.ts";

/** A patch has room for the lattice that it begins with, which only shrinks. */
export interface LatticeStore {
  firstSlot: Uint32Array;
  /** Three for each patch. They are zero while its lattice is a stored level. */
  sizes: Uint8Array;
  uvs: Float64Array;
  positions: Float32Array;
  quadrics: Uint8Array;
  /** For each patch, how many bytes of its room hold quadrics. */
  quadricBytes: Uint32Array;
}

/** The size of a `Quadric` in ../kernel/assembly/quadrics.ts. */
const QUADRIC_BYTES = 96;

/** Room for patches that begin at these factors. */
export function createLattices(factors: number[], hasQuadrics: boolean): LatticeStore {
  const firstSlot = new Uint32Array(factors.length + 1);
  factors.forEach((factor, patch) => firstSlot[patch + 1] = firstSlot[patch] + (factor + 1) ** 2);
  const slots = firstSlot[factors.length];
  return {
    firstSlot: share(firstSlot),
    sizes: sharedArray(Uint8Array, 3 * factors.length),
    uvs: sharedArray(Float64Array, 2 * slots),
    positions: sharedArray(Float32Array, 3 * slots),
    quadrics: sharedArray(Uint8Array, hasQuadrics ? QUADRIC_BYTES * slots : 0),
    quadricBytes: sharedArray(Uint32Array, factors.length),
  };
}

/** A patch's lattice, as views of the store. */
export function readLattice(store: LatticeStore, patch: number): Lattice {
  const [a, b, c] = store.sizes.subarray(3 * patch);
  const first = store.firstSlot[patch], end = first + (a + b + 1) * (b + c + 1);
  const quadrics = store.quadrics.subarray(QUADRIC_BYTES * first);
  return {
    sizes: [a, b, c],
    uvs: store.uvs.subarray(2 * first, 2 * end),
    positions: store.positions.subarray(3 * first, 3 * end),
    quadrics: quadrics.subarray(0, store.quadricBytes[patch]),
  };
}

/** Replaces a patch's lattice. */
export function writeLattice(store: LatticeStore, patch: number, lattice: Lattice): void {
  const first = store.firstSlot[patch];
  store.sizes.set(lattice.sizes, 3 * patch);
  store.uvs.set(lattice.uvs, 2 * first);
  store.positions.set(lattice.positions, 3 * first);
  store.quadricBytes[patch] = lattice.quadrics.length;
  if (lattice.quadrics.length > 0) store.quadrics.set(lattice.quadrics, QUADRIC_BYTES * first);
}
