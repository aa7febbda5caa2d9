/** The host's side of the metric kernel: it turns a level's shapes into its coefficients. */
import {
  COEFFICIENT,
  COEFFICIENT_BYTES,
  FORM_STEP,
  FORM_ZERO,
  isotropicCode,
  isotropicError,
  OPEN_CONE,
  ROUND_ERROR,
} from "../../bundle/coefficients.ts";
import { packDirection, unpackDirection } from "../../bundle/octahedral.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type Grid, inSteps } from "../levels/grid.ts";
import type { Stitchings } from "../levels/stitchings.ts";
import type { Piece } from "../patching/patched_surface.ts";
import type { DrawnShapes } from "./drawn_shapes.ts";

/** What is known of a level. Errors are in grid steps. */
export interface LevelError {
  coefficients: Uint8Array;
  /** Averaged over view directions. */
  mean: number;
  max: number;
}

interface Exports {
  begin(): void;
  setPiece(uvs: Pointer, positions: Pointer, indices: Pointer): void;
  measure(uvs: Pointer, positions: Pointer, indices: Pointer, own: number, keep: boolean): number;
  fitForm(unit: number, step: number): Pointer;
  hullVectors(): Pointer;
  setViews(directions: Pointer): void;
  squaredErrors(): Pointer;
  meanError(): number;
  hausdorff(): number;
  coneAxis(positions: Pointer, indices: Pointer, count: number): Pointer;
  leastCosine(x: number, y: number, z: number, count: number): number;
  recenter(positions: Pointer, x: number, y: number, z: number): number;
}

/** Triangles in the kernel's memory. */
interface Triangles {
  positions: Pointer;
  indices: Pointer;
}

const KERNEL_URL = new URL("./metric.wasm", import.meta.url);
/** The form that bounds anything of unit length. */
const IDENTITY = Int32Array.from([1, 1, 1, 0, 0, 0], (entry) => entry / FORM_STEP);
/** The sine of a cone that is no use for culling. */
const WIDE_OPEN = 255;

/** Measures the levels of one patch after another. It lasts until the thread loads another. */
export class Meter {
  /** How far from its centre the patch's piece and its levels so far reach. */
  radius: number = 0;
  #center: Vec3 = [0, 0, 0];
  #shift = 0;

  private constructor(private readonly kernel: Kernel<Exports>) {
    kernel.exports.begin();
  }

  /** A meter with all of the kernel's memory free. */
  static async load(): Promise<Meter> {
    return new Meter(await Kernel.reuse<Exports>(KERNEL_URL));
  }

  /**
   * Starts a patch. Near its `center`, single precision is far finer than the grid. The source may
   * lie `shift` from the piece in any direction, in the mesh's units.
   */
  setPiece({ uvs, positions, indices }: Piece, grid: Grid, center: Vec3, shift = 0): void {
    const { kernel } = this;
    const source = kernel.put(inSteps(positions, grid, center));
    kernel.exports.setPiece(kernel.put(uvs), source, kernel.put(indices));
    this.#shift = shift / grid.step;
    this.radius = kernel.exports.recenter(source, 0, 0, 0) + this.#shift;
    this.#center = center;
  }

  /** Measures a level of `unstitched` triangles. Those that may be raised come finest first. */
  measure(
    { bounded, mayBeRaised, isRounding, drawn, coned }: DrawnShapes,
    unstitched: number,
  ): LevelError {
    const { kernel } = this, { exports } = kernel;
    const coefficients = new Uint8Array(COEFFICIENT_BYTES);
    const level = this.#put(bounded);
    this.#storeCone(
      drawn === bounded ? level : this.#put(drawn),
      [unstitched, coned],
      coefficients,
    );
    this.radius = Math.max(this.radius, exports.recenter(level.positions, ...this.#center));

    const uvs = kernel.put(bounded.unitUvs);
    const toPiece = exports.measure(uvs, level.positions, level.indices, unstitched, mayBeRaised);
    const max = toPiece + this.#shift;
    const code = isotropicCode(max), unit = isotropicError(code);
    coefficients[COEFFICIENT.isotropic] = code;
    coefficients[COEFFICIENT.isotropic + 1] = code >> 8;
    if (isRounding) {
      coefficients.set(ROUND_ERROR, COEFFICIENT.form);
      return { coefficients, mean: max, max };
    }
    coefficients[COEFFICIENT.hausdorff] = Math.ceil(255 * Math.min(exports.hausdorff() / unit, 1));
    const form = kernel.view(Int32Array, exports.fitForm(unit, FORM_STEP));
    // No view's squared error grows by more than the longest vector's does.
    const growth = Math.ceil((max * max - toPiece * toPiece) / (unit * unit * FORM_STEP));
    for (let k = 0; k < 3; k++) form[k] += growth;
    if (!storeForm(form, coefficients)) storeForm(IDENTITY, coefficients);
    return { coefficients, mean: exports.meanError() * unit, max };
  }

  /**
   * xyz of the difference vectors that may be the longest in some view, for the last form fitted.
   */
  hull(): Float32Array {
    return this.kernel.take(Float32Array, this.kernel.exports.hullVectors());
  }

  /** Takes the xyz of unit directions, a multiple of 8 of them, for `squaredErrors`. */
  setViews(directions: Float32Array): void {
    this.kernel.exports.setViews(this.kernel.put(directions));
  }

  /** The last level's squared error along each direction of `setViews`. */
  squaredErrors(): Float32Array {
    return this.kernel.take(Float32Array, this.kernel.exports.squaredErrors());
  }

  #put({ positions, indices }: Stitchings): Triangles {
    return {
      positions: this.kernel.put(positions),
      indices: this.kernel.put(indices),
    };
  }

  /** One axis, and a half-angle for each count of triangles from the first. */
  #storeCone({ positions, indices }: Triangles, counts: number[], record: Uint8Array): void {
    const { kernel } = this, { exports } = kernel;
    const found = kernel.view(
      Float32Array,
      exports.coneAxis(positions, indices, Math.max(...counts)),
    );
    const packed = packDirection(found[0], found[1], found[2]), axis = unpackDirection(packed);
    record[COEFFICIENT.coneAxis] = packed;
    record[COEFFICIENT.coneAxis + 1] = packed >> 8;
    counts.forEach((count, i) => {
      const cosine = exports.leastCosine(...axis, count);
      const sine = cosine > 0 ? Math.sqrt(1 - cosine * cosine) : 1;
      record[COEFFICIENT.coneSines + i] = Math.ceil(WIDE_OPEN * sine);
    });
    if (record[COEFFICIENT.coneSines] === WIDE_OPEN) record.set(OPEN_CONE, COEFFICIENT.coneAxis);
  }
}

/** Returns whether every entry fitted its byte. */
function storeForm(form: Int32Array, record: Uint8Array): boolean {
  return form.every((entry, k) => {
    const byte = k < 3 ? entry : entry + FORM_ZERO;
    record[COEFFICIENT.form + k] = byte;
    return byte >= 0 && byte <= 255;
  });
}
