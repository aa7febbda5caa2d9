/** Every triangle that choosing a level can lead to: the baker's side of shaders/stitch.wgsl. */
import { MILD_STITCH_LEVELS } from "../../bundle/coefficients.ts";
import { type Level, SOURCE_FACTOR } from "../../bundle/level.ts";
import { type Side, sideOf, Stitchings } from "../levels/stitchings.ts";

/** One level of the neighbour across one of a patch's sides. */
export interface NeighborSide extends Side {
  side: number;
  /** Infinite for the source's own triangles, which outrank every factor. */
  rank: number;
}

/** The triangles that a level's coefficients must cover. */
export interface DrawnShapes {
  /** What may be drawn when the level is chosen. The error bound covers these. */
  bounded: Stitchings;
  /** Whether a finer level may be drawn in its place, so that the bound covers that too. */
  mayBeRaised: boolean;
  /** What may be drawn with this level's interior. The cone of normals covers these. */
  drawn: Stitchings;
  /** How many of `drawn`'s triangles, from the first, mild stitching may draw. */
  mildTriangles: number;
}

/** Every level of the neighbours of a patch, along the shared sides. */
export function neighborSidesOf(
  levels: Level[][],
  twins: Int32Array,
  patch: number,
): NeighborSide[] {
  return [0, 1, 2].flatMap((side) => {
    const twin = twins[3 * patch + side];
    return twin < 0 ? [] : levels[Math.floor(twin / 3)].map((level, index) => ({
      ...sideOf(level, twin % 3, true),
      side,
      rank: level.factor === SOURCE_FACTOR ? Infinity : index,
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
  const finer = level.factor === SOURCE_FACTOR ? [] : neighbors.filter(({ rank }) => rank > index);
  const isMild = ({ rank }: NeighborSide): boolean => rank <= index + MILD_STITCH_LEVELS;
  if (finer.length > 0) shapes.fanUndivided();
  for (const outer of finer.filter(isMild)) shapes.stitch(outer.side, outer);
  const mildTriangles = shapes.indices.length / 3;
  for (const outer of finer.filter((outer) => !isMild(outer))) shapes.stitch(outer.side, outer);
  return { bounded: shapes, mayBeRaised: false, drawn: shapes, mildTriangles };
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
  return { bounded, mayBeRaised: true, drawn, mildTriangles: drawn.indices.length / 3 };
}
