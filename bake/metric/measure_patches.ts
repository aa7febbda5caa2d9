/** Bounds the error of each level of some patches, however their sides come to be stitched. */
import {
  COEFFICIENT,
  COEFFICIENT_BYTES,
  FORM_STEP,
  FORM_ZERO,
  isotropicCode,
  isotropicError,
} from "../../bundle/coefficients.ts";
import { type Level, sideVertex } from "../../bundle/level.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type Grid, inSteps } from "../levels/grid.ts";
import type { Stitchings } from "../levels/stitchings.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { normalCone } from "./normal_cone.ts";
import { drawnShapes, type NeighborSide } from "./drawn_shapes.ts";

/** One patch's part of a task. */
export interface PatchToMeasure {
  patch: number;
  levels: Level[];
  /** Undefined in the paper's layout, where a patch stitches to its own levels. */
  neighborSides?: NeighborSide[];
}

/** What is known of a level. Errors are in grid steps. */
export interface LevelError {
  coefficients: Uint8Array;
  /** Averaged over view directions. */
  mean: number;
  max: number;
}

/** What is known of a patch. */
export interface PatchErrors {
  levels: LevelError[];
  radius: number;
}

interface Exports {
  setPiece(uvs: Pointer, positions: Pointer, indices: Pointer): void;
  measure(uvs: Pointer, positions: Pointer, indices: Pointer, own: number, keep: boolean): number;
  fitForm(unit: number, step: number): Pointer;
  meanError(): number;
  hausdorff(): number;
}

const KERNEL_URL = new URL("./metric.wasm", import.meta.url);
/** The form that bounds anything of unit length. */
const IDENTITY = [1, 1, 1, 0, 0, 0].map((entry) => entry / FORM_STEP);

/** A task for the pool. */
export async function measurePatches(
  task: { surface: PatchedSurface; grid: Grid; patches: PatchToMeasure[] },
): Promise<PatchErrors[]> {
  const kernel = await Kernel.load<Exports>(KERNEL_URL);
  return task.patches.map(({ patch, levels, neighborSides }) => {
    // Measured from the patch's middle, where single precision is far finer than the grid.
    const center = cornerMean(levels[0]);
    const piece = pieceOf(task.surface, patch);
    const source = inSteps(piece.positions, task.grid, center);
    kernel.reset();
    kernel.exports.setPiece(kernel.put(piece.uvs), kernel.put(source), kernel.put(piece.indices));

    const result: PatchErrors = { levels: [], radius: reachOf(source) };
    for (let index = levels.length - 1; index >= 0; index--) {
      const shapes = drawnShapes(levels, index, neighborSides);
      const positions = centered(shapes.bounded, center);
      const unstitched = levels[index].indices.length / 3;
      const max = kernel.exports.measure(
        kernel.put(shapes.bounded.unitUvs),
        kernel.put(positions),
        kernel.put(new Int32Array(shapes.bounded.indices)),
        unstitched,
        shapes.mayBeRaised,
      );
      result.levels[index] = summarize(
        kernel,
        max,
        normalCone(shapes.drawn, [unstitched, shapes.coned]),
      );
      result.radius = Math.max(result.radius, reachOf(positions));
    }
    return result;
  });
}

function summarize(
  kernel: Kernel<Exports>,
  max: number,
  cone: { axis: number; sines: number[] },
): LevelError {
  const code = isotropicCode(max);
  const unit = isotropicError(code);
  const toBytes = (form: number[]): number[] => form.map((a, k) => k < 3 ? a : a + FORM_ZERO);
  const form = toBytes([...kernel.view(Int32Array, kernel.exports.fitForm(unit, FORM_STEP))]);

  const coefficients = new Uint8Array(COEFFICIENT_BYTES);
  coefficients.set([code, code >> 8], COEFFICIENT.isotropic);
  const fits = form.every((byte) => byte >= 0 && byte <= 255);
  coefficients.set(fits ? form : toBytes(IDENTITY), COEFFICIENT.form);
  const hausdorff = Math.min(kernel.exports.hausdorff() / unit, 1);
  coefficients[COEFFICIENT.hausdorff] = Math.ceil(255 * hausdorff);
  coefficients.set([cone.axis, cone.axis >> 8], COEFFICIENT.coneAxis);
  coefficients.set(cone.sines, COEFFICIENT.coneSines);
  return { coefficients, mean: kernel.exports.meanError() * unit, max };
}

function cornerMean(level: Level): number[] {
  const corners = [0, 1, 2].map((side) => 3 * sideVertex(level, side, 0));
  return [0, 1, 2].map((axis) => corners.reduce((s, at) => s + level.positions[at + axis], 0) / 3);
}

function centered({ positions }: Stitchings, center: number[]): Float32Array {
  const result = new Float32Array(positions.length);
  for (let i = 0; i < result.length; i++) result[i] = positions[i] - center[i % 3];
  return result;
}

function reachOf(p: Float32Array): number {
  let most = 0;
  for (let i = 0; i < p.length; i += 3) {
    most = Math.max(most, p[i] * p[i] + p[i + 1] * p[i + 1] + p[i + 2] * p[i + 2]);
  }
  return Math.ceil(Math.sqrt(most));
}
