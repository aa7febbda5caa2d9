/** The host's side of the levels kernel. */
import { type Level, patternLevel } from "../../bundle/level.ts";
import { PATCH_UNIT, slideQuantum } from "../../bundle/pattern.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import { inSteps, roundToGrid } from "./grid.ts";
import type { Workshop } from "./level_store.ts";
import type { Sweep } from "./recipe.ts";
import { Stitchings } from "./stitchings.ts";

interface Exports {
  begin(
    factor: number,
    patternUvs: Pointer,
    passes: number,
    quantum: number,
    tension: number,
  ): void;
  addPatch(
    pieceUvs: Pointer,
    piecePositions: Pointer,
    pieceIndices: Pointer,
    uvs: Pointer,
    positions: Pointer,
    indices: Pointer,
    isNew: boolean,
  ): void;
  setStrides(strides: Pointer): void;
  freeSide(side: number, twin: number): void;
  solve(): void;
  errorOf(patch: number): number;
}

const KERNEL_URL = new URL("./levels.wasm", import.meta.url);
/**
 * How hard a sliding vertex is drawn to the middle of its neighbours. Smooth slides take fewer
 * bits, and this much costs no triangles. The paper's layout goes without, like the paper.
 */
const TENSION = 0.15;

/** Refits some levels of one factor together. It lasts until the thread loads another. */
export class Refitter {
  readonly #added: { level: Level; uvs: Pointer; positions: Pointer }[] = [];

  private constructor(
    private readonly kernel: Kernel<Exports>,
    private readonly workshop: Workshop,
  ) {}

  static async load(
    workshop: Workshop,
    factor: number,
    { passes, slides }: Sweep,
  ): Promise<Refitter> {
    const kernel = await Kernel.reuse<Exports>(KERNEL_URL);
    const homes = kernel.put(new Stitchings(patternLevel(factor)).unitUvs);
    const quantum = slides ? slideQuantum(factor) / PATCH_UNIT : 0;
    kernel.exports.begin(factor, homes, passes, quantum, workshop.store.endsInSource ? TENSION : 0);
    return new Refitter(kernel, workshop);
  }

  /** `shapes` are the level's. The interior of a new one is unfolded and put on the source. */
  add(patch: number, level: Level, shapes: Stitchings, isNew: boolean): void {
    const { kernel, workshop: { surface, grid } } = this;
    const piece = pieceOf(surface, patch);
    const uvs = kernel.put(shapes.unitUvs), positions = kernel.put(shapes.positions);
    kernel.exports.addPatch(
      kernel.put(piece.uvs),
      kernel.put(inSteps(piece.positions, grid, [0, 0, 0])),
      kernel.put(piece.indices),
      uvs,
      positions,
      kernel.put(shapes.indices),
      isNew,
    );
    this.#added.push({ level, uvs, positions });
  }

  /** Keeps each vertex of the level added last to whole strides. */
  setStrides(strides: Int32Array): void {
    this.kernel.exports.setStrides(this.kernel.put(strides));
  }

  /** Lets a side move, with its twin if it has one. They count three to a level, as added. */
  freeSide(side: number, twin = -1): void {
    this.kernel.exports.freeSide(side, twin);
  }

  /** Changes the levels in place, and returns roughly the error of each. */
  solve(): number[] {
    this.kernel.exports.solve();
    for (const { level, ...solved } of this.#added) {
      const uvs = this.kernel.view(Float64Array, solved.uvs);
      const positions = this.kernel.view(Float32Array, solved.positions);
      for (let i = 0; i < level.uvs.length; i++) level.uvs[i] = uvs[i] * PATCH_UNIT;
      for (let i = 0; i < level.positions.length; i++) {
        level.positions[i] = roundToGrid(positions[i]);
      }
    }
    return this.#added.map((_, i) => this.kernel.exports.errorOf(i));
  }
}
