/** Refits one factor for a region of patches: a task for the pool. */
import { type Level, patternLevel } from "../../bundle/level.ts";
import { PATCH_UNIT, slideQuantum } from "../../bundle/pattern.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { type Grid, inSteps, roundToGrid } from "./grid.ts";
import type { Sweep } from "./recipe.ts";
import { type Side, Stitchings } from "./stitchings.ts";

/** One patch's part of a task. */
export interface PatchToRefit extends Pick<Level, "uvs" | "positions"> {
  patch: number;
  /** Whether only its outline has positions yet. */
  isNew: boolean;
  /** For each side, whether no other patch has it at this factor. */
  isOpen: boolean[];
  /** For each side, the finer ones that may take its place. */
  stitchedTo: Side[][];
}

interface Exports {
  begin(factor: number, patternUvs: Pointer, passes: number, slideQuantum: number): void;
  addPatch(...piecesAndLevelsArraysThenIsNew: number[]): void;
  freeSide(side: number, twin: number): void;
  solve(): void;
}

const KERNEL_URL = new URL("./levels.wasm", import.meta.url);

/** The patches' new coordinates and positions. */
export async function refitRegion(
  { surface, grid, factor, sweep, patches }: {
    surface: PatchedSurface;
    grid: Grid;
    factor: number;
    sweep: Sweep;
    patches: PatchToRefit[];
  },
): Promise<Pick<Level, "uvs" | "positions">[]> {
  const kernel = await Kernel.reuse<Exports>(KERNEL_URL);
  const { exports } = kernel;
  const put = kernel.put.bind(kernel);
  const pattern = patternLevel(factor);
  const quantum = sweep.slides ? slideQuantum(factor) / PATCH_UNIT : 0;
  exports.begin(factor, put(new Stitchings(pattern).unitUvs), sweep.passes, quantum);

  const arrays = patches.map(({ patch, isNew, stitchedTo, ...level }) => {
    const piece = pieceOf(surface, patch);
    const shapes = new Stitchings({ ...pattern, ...level });
    shapes.fanUndivided();
    stitchedTo.forEach((outers, side) => outers.forEach((outer) => shapes.stitch(side, outer)));
    const uvs = put(shapes.unitUvs), positions = put(new Float32Array(shapes.positions));
    exports.addPatch(
      put(piece.uvs),
      put(inSteps(piece.positions, grid, [0, 0, 0])),
      put(piece.indices),
      uvs,
      positions,
      put(new Int32Array(shapes.indices)),
      Number(isNew),
    );
    return { uvs, positions };
  });
  const placeOf = new Map(patches.map(({ patch }, i) => [patch, i]));
  patches.forEach(({ patch, isOpen }, i) => {
    for (let side = 0; side < 3; side++) {
      const twin = surface.twins[3 * patch + side];
      const across = placeOf.get(Math.floor(twin / 3)) ?? -1;
      if (isOpen[side]) exports.freeSide(3 * i + side, -1);
      else if (across > i) exports.freeSide(3 * i + side, 3 * across + twin % 3);
    }
  });
  exports.solve();

  return patches.map(({ uvs, positions }, i) => {
    const solvedUvs = kernel.view(Float64Array, arrays[i].uvs);
    const solved = kernel.view(Float32Array, arrays[i].positions);
    return {
      uvs: uvs.map((_, k) => solvedUvs[k] * PATCH_UNIT),
      positions: positions.map((_, k) => roundToGrid(solved[k])),
    };
  });
}
