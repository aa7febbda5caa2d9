/** The host's side of the strips kernel. */
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { inSteps } from "../levels/grid.ts";
import type { Workshop } from "../levels/level_store.ts";
import type { StripRule } from "../levels/recipe.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import type { Star } from "../patching/stars.ts";
import type { Lattice } from "./lattice.ts";

/** A star with its patches' lattices. */
export interface StarToCollapse extends Star {
  lattices: Lattice[];
  /** For each patch, whether no other lattice shares the side opposite the star's vertex. */
  isFarSideOpen: boolean[];
}

interface Exports {
  begin(rule: number): void;
  addPatch(
    a: number,
    b: number,
    c: number,
    corner: number,
    isFarSideOpen: boolean,
    uvs: Pointer,
    positions: Pointer,
  ): void;
  addQuadrics(quadrics: Pointer): void;
  addPiece(uvs: Pointer, positions: Pointer, indices: Pointer): void;
  collapseStrip(isClosed: boolean): void;
  narrowedUvs(patch: number): Pointer;
  narrowedPositions(patch: number): Pointer;
  narrowedQuadrics(patch: number): Pointer;
}

/** In the order of assembly/main.ts. */
const RULES: StripRule[] = ["qem", "ltm", "voluv", "full"];
const KERNEL_URL = new URL("./strips.wasm", import.meta.url);
/** Which of a lattice's sizes each corner's strip takes one from. */
const SIZE_OF_CORNER = [1, 0, 2];

/** Takes the cheapest strip out of a star, and gives the lattices that are left. */
export async function collapseStrip(
  { surface, grid }: Pick<Workshop, "surface" | "grid">,
  rule: StripRule,
  { corners, isClosed, lattices, isFarSideOpen }: StarToCollapse,
): Promise<Lattice[]> {
  const kernel = await Kernel.reuse<Exports>(KERNEL_URL);
  const { exports } = kernel;
  const put = kernel.put.bind(kernel);
  exports.begin(RULES.indexOf(rule));
  lattices.forEach(({ sizes: [a, b, c], uvs, positions, quadrics }, i) => {
    exports.addPatch(a, b, c, corners[i] % 3, isFarSideOpen[i], put(uvs), put(positions));
    if (rule === "qem") exports.addQuadrics(put(quadrics));
    if (rule !== "full") return;
    const piece = pieceOf(surface, Math.floor(corners[i] / 3));
    const source = inSteps(piece.positions, grid, [0, 0, 0]);
    exports.addPiece(put(piece.uvs), put(source), put(piece.indices));
  });
  exports.collapseStrip(isClosed);
  return lattices.map(({ sizes, quadrics }, i) => ({
    sizes: sizes.map((size, k) => size - Number(k === SIZE_OF_CORNER[corners[i] % 3])),
    uvs: kernel.take(Float64Array, exports.narrowedUvs(i)),
    positions: kernel.take(Float32Array, exports.narrowedPositions(i)),
    quadrics: rule === "qem" ? kernel.take(Uint8Array, exports.narrowedQuadrics(i)) : quadrics,
  }));
}
