/**
 * Every level of every patch, in shared memory. Tasks name patches and work on them in place, so
 * the pool's thread copies nothing.
 */
import { type Level, outlineLength, SOURCE_FACTOR } from "../../bundle/level.ts";
import { patternOf } from "../../bundle/pattern.ts";
import type { Ladder } from "../layout.ts";
import type { Patching } from "../patching/patch_mesh.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { share, sharedArray } from "../workers/share.ts";
import type { Grid } from "./grid.ts";

/** Levels are numbered patch by patch, from the coarsest. */
export interface LevelStore extends Ladder {
  /** For each patch, the number of its first level; and last, how many levels there are. */
  firstLevel: Uint32Array;
  /** Likewise for each level: its first vertex, and its first among outlines' vertices. */
  firstVertex: Uint32Array;
  firstOnOutline: Uint32Array;
  /** For each level, roughly its error in grid steps, as of its last refit. */
  roughErrors: Float32Array;
  uvs: Uint16Array;
  positions: Int32Array;
  outlineNormals: Uint8Array;
  /** The source levels' triangles, each where the surface has its piece's. */
  sourceIndices: Uint32Array;
}

/** What every task on levels is given. */
export interface Workshop {
  /** It should be in shared memory too. */
  surface: PatchedSurface & Partial<Pick<Patching, "shifts" | "isMachined">>;
  grid: Grid;
  store: LevelStore;
  /** While some patches' levels are being built again: for each patch, whether it keeps its own. */
  isKept?: Uint8Array;
}

/** Room for a ladder's levels. */
export function createStore(surface: PatchedSurface, ladder: Ladder): LevelStore {
  const firstLevel = [0], firstVertex = [0], firstOnOutline = [0];
  ladder.levelCounts.forEach((count, patch) => {
    firstLevel.push(firstLevel[patch] + count);
    for (let index = 0; index < count; index++) {
      const vertices = hasFactor(ladder, patch, index)
        ? patternOf(ladder.factors[index]).uvs.length / 2
        : surface.firstVertex[patch + 1] - surface.firstVertex[patch];
      const sideSegments = segmentsOf(surface, ladder, patch, index);
      firstVertex.push(firstVertex.at(-1)! + vertices);
      firstOnOutline.push(firstOnOutline.at(-1)! + outlineLength({ sideSegments }));
    }
  });
  return share({
    ...ladder,
    firstLevel: new Uint32Array(firstLevel),
    firstVertex: new Uint32Array(firstVertex),
    firstOnOutline: new Uint32Array(firstOnOutline),
    roughErrors: sharedArray(Float32Array, firstLevel.at(-1)!),
    uvs: sharedArray(Uint16Array, 2 * firstVertex.at(-1)!),
    positions: sharedArray(Int32Array, 3 * firstVertex.at(-1)!),
    outlineNormals: sharedArray(Uint8Array, 2 * firstOnOutline.at(-1)!),
    sourceIndices: sharedArray(Uint32Array, ladder.endsInSource ? surface.indices.length : 0),
  });
}

/** Whether a patch has the pattern of the ladder's factor `index`. Patch -1 has none. */
export function hasFactor(
  { levelCounts, endsInSource }: Ladder,
  patch: number,
  index: number,
): boolean {
  return index < levelCounts[patch] - Number(endsInSource);
}

/** Whether a patch keeps its level of factor `index`, and so the sides that it shares there. */
export function keepsFactor({ store, isKept }: Workshop, patch: number, index: number): boolean {
  return !!isKept?.[patch] && hasFactor(store, patch, index);
}

/** The patches that have a factor. */
export function patchesWith(ladder: Ladder, index: number): number[] {
  return [...ladder.levelCounts.keys()].filter((patch) => hasFactor(ladder, patch, index));
}

/** One level, as views of the store. */
export function levelAt({ surface, store }: Workshop, patch: number, index: number): Level {
  const number = store.firstLevel[patch] + index;
  const part = <T extends Uint8Array | Uint16Array | Uint32Array | Int32Array>(
    array: T,
    width: number,
    first: Uint32Array,
    i = number,
  ): T => array.subarray(width * first[i], width * first[i + 1]) as T;
  const factor = hasFactor(store, patch, index) ? store.factors[index] : SOURCE_FACTOR;
  return {
    factor,
    sideSegments: segmentsOf(surface, store, patch, index),
    uvs: part(store.uvs, 2, store.firstVertex),
    positions: part(store.positions, 3, store.firstVertex),
    indices: factor === SOURCE_FACTOR
      ? part(store.sourceIndices, 3, surface.firstTriangle, patch)
      : patternOf(factor).indices,
    outlineNormals: part(store.outlineNormals, 2, store.firstOnOutline),
  };
}

/** A patch's levels, from the coarsest. */
export function levelsOf(workshop: Workshop, patch: number): Level[] {
  const levels: Level[] = [];
  while (levels.length < workshop.store.levelCounts[patch]) {
    levels.push(levelAt(workshop, patch, levels.length));
  }
  return levels;
}

function segmentsOf(
  { sideSegments }: PatchedSurface,
  ladder: Ladder,
  patch: number,
  index: number,
): number[] {
  const factor = ladder.factors[index], at = 3 * patch;
  return hasFactor(ladder, patch, index)
    ? [factor, factor, factor]
    : [sideSegments[at], sideSegments[at + 1], sideSegments[at + 2]];
}
