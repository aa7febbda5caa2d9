/** The grid that positions are rounded to. The bound is measured after rounding, so it counts. */
import { GRID_REACH } from "../../bundle/level.ts";
import { type Bounds, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import type { Shape } from "../mesh.ts";

/** A position in the mesh's coordinates is `center` plus `step` times its grid coordinates. */
export interface Grid {
  center: Vec3;
  step: number;
}

/** Rounding passes 1 px only when a typical source edge is about this many pixels long. */
const STEPS_PER_EDGE = 64;
/** Along the longest side of the bounds. */
const LEAST_STEPS_ACROSS = 1 << 14;
/** Small meshes cost little to store finely. */
const SMALL_MESH = { triangles: 10_000, stepsPerDiagonal: 1 << 18 };
const SAMPLED_EDGES = 1001;

/** The coarsest grid that does justice to a mesh. It leaves room for refitted vertices. */
export function gridFor({ positions, indices }: Shape, bounds: Bounds): Grid {
  const triangles = indices.length / 3;
  const lengths = Float64Array.from({ length: SAMPLED_EDGES }, (_, i) => {
    const first = 3 * Math.floor(i * triangles / SAMPLED_EDGES);
    const a = 3 * indices[first + i % 3];
    const b = 3 * indices[first + (i + 1) % 3];
    return Math.hypot(...[0, 1, 2].map((axis) => positions[a + axis] - positions[b + axis]));
  }).sort();
  const diagonal = diagonalOf(bounds);
  const coarsest = triangles < SMALL_MESH.triangles
    ? diagonal / SMALL_MESH.stepsPerDiagonal
    : Math.max(...bounds.max.map((max, axis) => max - bounds.min[axis])) / LEAST_STEPS_ACROSS;
  const wanted = Math.min(lengths[SAMPLED_EDGES >> 1] / STEPS_PER_EDGE, coarsest);
  return {
    center: bounds.min.map((min, axis) => (min + bounds.max[axis]) / 2) as Vec3,
    step: Math.max(wanted, diagonal / GRID_REACH),
  };
}

/** Positions in grid steps, measured from the grid point `from`, and not rounded. */
export function inSteps(
  positions: Float32Array,
  grid: Grid,
  from: ArrayLike<number>,
): Float32Array {
  const steps = new Float32Array(positions.length);
  for (let axis = 0; axis < 3; axis++) {
    for (let i = axis; i < steps.length; i += 3) {
      steps[i] = (positions[i] - grid.center[axis]) / grid.step - from[axis];
    }
  }
  return steps;
}

/** The nearest coordinate that a bundle can hold. */
export function roundToGrid(steps: number): number {
  return Math.max(-GRID_REACH, Math.min(Math.round(steps), GRID_REACH - 1));
}

/** Positions, rounded to the grid. */
export function onGrid(positions: Float32Array, { center, step }: Grid): Int32Array {
  const rounded = new Int32Array(positions.length);
  for (let i = 0; i < rounded.length; i++) {
    rounded[i] = roundToGrid((positions[i] - center[i % 3]) / step);
  }
  return rounded;
}
