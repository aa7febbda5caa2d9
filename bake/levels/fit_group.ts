/**
 * Samples and refits one factor for a group of patches, which share the vertices of their sides.
 */
import { type Level, sideVertex } from "../../bundle/level.ts";
import { patternOf } from "../../bundle/pattern.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { type Grid, inSteps, onGrid, roundToGrid } from "./grid.ts";
import { Stitchings } from "./stitchings.ts";

/** One task. */
export interface Group {
  surface: PatchedSurface;
  grid: Grid;
  factor: number;
  patches: number[];
  /** Their neighbours outside the group, which only have a say in the shared sides. */
  halo: number[];
  refitPasses: number;
}

interface Exports {
  begin(positions: Pointer, isFixed: Pointer): void;
  setPattern(uvs: Pointer, indices: Pointer, refitPasses: number): void;
  addPatch(uvs: Pointer, positions: Pointer, indices: Pointer, vertices: Pointer): void;
  solve(): Pointer;
}

const KERNEL_URL = new URL("./levels.wasm", import.meta.url);

/** A level of some factor, with the given positions. */
export function uniformLevel(factor: number, positions: Int32Array): Level {
  const { uvs, indices } = patternOf(factor);
  const outlineNormals = new Uint8Array(6 * factor);
  return {
    factor,
    sideSegments: [factor, factor, factor],
    uvs,
    positions,
    indices,
    outlineNormals,
  };
}

/** The positions of each of the group's patches. */
export async function fitGroup(group: Group): Promise<Int32Array[]> {
  const { surface, grid, factor } = group;
  const level = uniformLevel(factor, new Int32Array());
  const shape = new Stitchings(level);
  shape.fanUndivided();
  const shared = new SharedVertices(surface, grid, level);
  const members = [...group.patches, ...group.halo];
  const vertices = members.map((patch) => shared.number(patch));

  const kernel = await Kernel.load<Exports>(KERNEL_URL);
  const put = kernel.put.bind(kernel);
  const { exports } = kernel;
  exports.begin(put(new Float32Array(shared.positions)), put(new Uint8Array(shared.isCorner)));
  exports.setPattern(put(shape.unitUvs), put(new Int32Array(shape.indices)), group.refitPasses);
  members.forEach((patch, i) => {
    const { uvs, positions, indices } = pieceOf(surface, patch);
    exports.addPatch(
      put(uvs),
      put(inSteps(positions, grid, [0, 0, 0])),
      put(indices),
      put(vertices[i]),
    );
  });
  const solved = kernel.view(Float32Array, exports.solve());
  return vertices.slice(0, group.patches.length).map((numbers) => {
    const positions = new Int32Array(3 * numbers.length);
    for (let i = 0; i < positions.length; i++) {
      positions[i] = roundToGrid(solved[3 * numbers[Math.floor(i / 3)] + i % 3]);
    }
    return positions;
  });
}

/** One numbering for a group's vertices, in which twin sides are the same unknowns. */
class SharedVertices {
  /** Only the corners' are known, and they stay put. */
  readonly positions: number[] = [];
  readonly isCorner: number[] = [];
  readonly #numbers = new Map<number, Int32Array>();

  constructor(
    private readonly surface: PatchedSurface,
    private readonly grid: Grid,
    private readonly level: Level,
  ) {}

  number(patch: number): Int32Array {
    const { level, surface } = this;
    const piece = pieceOf(surface, patch);
    const numbers = new Int32Array(level.uvs.length / 2).fill(-1);
    for (let side = 0; side < 3; side++) {
      const at = 3 * sideVertex({ sideSegments: [...piece.sideSegments] }, side, 0);
      const corner = onGrid(piece.positions.subarray(at, at + 3), this.grid);
      numbers[sideVertex(level, side, 0)] = this.isCorner.push(1) - 1;
      this.positions.push(...corner);

      const twin = surface.twins[3 * patch + side];
      const across = this.#numbers.get(Math.floor(twin / 3));
      for (let step = 1; across && step < level.factor; step++) {
        numbers[sideVertex(level, side, step)] =
          across[sideVertex(level, twin % 3, level.factor - step)];
      }
    }
    for (let vertex = 0; vertex < numbers.length; vertex++) {
      if (numbers[vertex] >= 0) continue;
      numbers[vertex] = this.isCorner.push(0) - 1;
      this.positions.push(0, 0, 0);
    }
    this.#numbers.set(patch, numbers);
    return numbers;
  }
}
