/** Samples and refits one factor for a group of patches, which share the vertices of their sides. */
import { type Level, sideVertex } from "../../bundle/level.ts";
import { patternOf, triangleCount } from "../../bundle/pattern.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { type Grid, inSteps, roundToGrid } from "./grid.ts";
import { roundPiece } from "./source_level.ts";
import { sideOf, Stitchings } from "./stitchings.ts";

/** One task. */
export interface Group {
  surface: PatchedSurface;
  grid: Grid;
  factor: number;
  patches: number[];
  /** Their neighbours outside the group, which only have a say in the shared sides. */
  halo: number[];
  refitPasses: number;
  /** Whether sides may be stitched to the source's, so that the fit should allow for it. */
  endsInSource: boolean;
}

interface Exports {
  begin(positions: Pointer, isFixed: Pointer, passes: number): void;
  addPatch(...arraysThenUnstitched: number[]): void;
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
  const vertexCount = patternOf(factor).uvs.length / 2;
  const shared = new SharedVertices(surface.twins, uniformLevel(factor, new Int32Array()));
  const members = [...group.patches, ...group.halo].map((patch) => {
    const shapes = startingShapes(group, patch);
    return { patch, shapes, vertices: shared.number(patch, shapes.positions) };
  });

  const kernel = await Kernel.load<Exports>(KERNEL_URL);
  const known = kernel.put(new Float32Array(shared.positions));
  kernel.exports.begin(known, kernel.put(new Uint8Array(shared.isFixed)), group.refitPasses);
  for (const { patch, shapes, vertices } of members) {
    const piece = pieceOf(surface, patch);
    const pieceArrays = [piece.uvs, inSteps(piece.positions, grid, [0, 0, 0]), piece.indices];
    const levelArrays = [shapes.unitUvs, new Int32Array(shapes.indices), vertices];
    const pointers = [...pieceArrays, ...levelArrays].map((array) => kernel.put(array));
    kernel.exports.addPatch(...pointers, triangleCount(factor));
  }
  const solved = kernel.view(Float32Array, kernel.exports.solve());
  return members.slice(0, group.patches.length).map(({ vertices }) =>
    new Int32Array(3 * vertexCount).map((_, i) =>
      roundToGrid(solved[3 * vertices[Math.floor(i / 3)] + i % 3])
    )
  );
}

/** The level with only its corners placed, and its most extreme stitching: to the source's sides. */
function startingShapes({ surface, grid, factor, endsInSource }: Group, patch: number): Stitchings {
  const source = roundPiece(surface, grid, patch);
  const level = uniformLevel(factor, new Int32Array(patternOf(factor).uvs.length / 2 * 3));
  for (let side = 0; side < 3; side++) {
    const at = 3 * sideVertex(source, side, 0);
    level.positions.set(source.positions.subarray(at, at + 3), 3 * sideVertex(level, side, 0));
  }
  const shapes = new Stitchings(level);
  if (!endsInSource) return shapes;
  shapes.fanUndivided();
  for (let side = 0; side < 3; side++) {
    if (surface.twins[3 * patch + side] >= 0) shapes.stitch(side, sideOf(source, side));
  }
  return shapes;
}

/** One numbering for a group's vertices, in which twin sides are the same unknowns. */
class SharedVertices {
  readonly positions: number[] = [];
  readonly isFixed: number[] = [];
  readonly #numbers = new Map<number, Int32Array>();

  constructor(private readonly twins: Int32Array, private readonly level: Level) {}

  /** Corners stay put, and so do the vertices that come after the level's own. */
  number(patch: number, positions: number[]): Int32Array {
    const { level } = this;
    const numbers = new Int32Array(positions.length / 3).fill(-1);
    for (let side = 0; side < 3; side++) {
      const twin = this.twins[3 * patch + side];
      const across = this.#numbers.get(Math.floor(twin / 3));
      for (let step = 1; across && step < level.factor; step++) {
        numbers[sideVertex(level, side, step)] =
          across[sideVertex(level, twin % 3, level.factor - step)];
      }
    }
    numbers.forEach((number, vertex) => {
      if (number >= 0) return;
      const isCorner = vertex < 3 * level.factor && vertex % level.factor === 0;
      numbers[vertex] = this.isFixed.push(Number(isCorner || 2 * vertex >= level.uvs.length)) - 1;
      this.positions.push(
        positions[3 * vertex],
        positions[3 * vertex + 1],
        positions[3 * vertex + 2],
      );
    });
    this.#numbers.set(patch, numbers);
    return numbers;
  }
}
