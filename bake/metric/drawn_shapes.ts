/** Every triangle that choosing a level can lead to: the baker's side of shaders/stitch.wgsl. */
import { type Level, SOURCE_FACTOR } from "../../bundle/level.ts";
import { MOST_STITCHED_LEVELS } from "../../bundle/pattern.ts";
import { type Side, sideOf, Stitchings } from "../levels/stitchings.ts";

/** One level of the neighbour across one of a patch's sides. */
export interface NeighborSide extends Side {
  side: number;
  index: number;
  isSource: boolean;
}

/** The triangles that a level's coefficients must cover. */
export interface DrawnShapes {
  /** What may be drawn when the level is chosen. The error bound covers these. */
  bounded: Stitchings;
  /** Whether a finer level may be drawn in its place, so that the bound covers that too. */
  mayBeRaised: boolean;
  /** Whether its only error is the grid's, which is too small to be worth a form. */
  isRounding: boolean;
  /** What may be drawn with this level's interior. Cones of normals cover the first `coned`. */
  drawn: Stitchings;
  coned: number;
}

/** Every level of the neighbours of a patch, along the shared sides. */
export function neighborSidesOf(
  levelsOf: (patch: number) => Level[],
  twins: Int32Array,
  patch: number,
): NeighborSide[] {
  return [0, 1, 2].flatMap((side) => {
    const twin = twins[3 * patch + side];
    return twin < 0 ? [] : levelsOf(Math.floor(twin / 3)).map((level, index) => ({
      ...sideOf(level, twin % 3, true),
      side,
      index,
      isSource: level.factor === SOURCE_FACTOR,
    }));
  });
}

/** Without `neighbors`, in the paper's layout. */
export function drawnShapes(
  levels: Level[],
  index: number,
  neighbors?: NeighborSide[],
): DrawnShapes {
  return neighbors ? withFreeInterior(levels[index], index, neighbors) : withRaising(levels, index);
}

/** The interior keeps its level, and each side takes the neighbour's if that is finer. */
function withFreeInterior(level: Level, index: number, neighbors: NeighborSide[]): DrawnShapes {
  const shapes = new Stitchings(level);
  const isFiner = (outer: NeighborSide): boolean => outer.isSource || outer.index > index;
  const isRounding = level.factor === SOURCE_FACTOR;
  const finer = isRounding ? [] : neighbors.filter(isFiner);
  const isStitched = (outer: NeighborSide): boolean =>
    outer.index <= index + MOST_STITCHED_LEVELS || outer.ts.length === 0;
  if (finer.length > 0) shapes.fanUndivided();
  for (const outer of finer.filter(isStitched)) shapes.stitch(outer.side, outer);
  // A skirt may face any way, so it is never culled by the cone.
  const coned = shapes.triangleCount;
  for (const outer of finer.filter((outer) => !isStitched(outer))) shapes.skirt(outer.side, outer);
  return { bounded: shapes, mayBeRaised: false, isRounding, drawn: shapes, coned };
}

/** The interior is raised to its finest side, so it may meet sides that are coarser than itself. */
function withRaising(levels: Level[], index: number): DrawnShapes {
  const bounded = new Stitchings(levels[index]);
  const drawn = new Stitchings(levels[index]);
  for (let side = 0; side < 3; side++) {
    levels.forEach((other, i) => {
      if (i > index) bounded.stitch(side, sideOf(levels[index], side), other);
      if (i < index) drawn.stitch(side, sideOf(other, side));
    });
  }
  return { bounded, mayBeRaised: true, isRounding: false, drawn, coned: drawn.triangleCount };
}
