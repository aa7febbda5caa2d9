/** One mesh in the simplifiers' kernel, on its way down. docs/simplify.md has the methods. */
import { InputError } from "../../bundle/input_error.ts";
import { Frame } from "../kernel/frame.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { Mesh } from "../mesh.ts";
import { mend } from "../patching/mend/mend.ts";
import { windingMatters } from "../patching/winding.ts";
import { welded } from "../sources/weld.ts";
import { Columns } from "./columns.ts";
import { useViews, type ViewExports, type ViewMethod } from "./views.ts";

type Result = "positions" | "normals" | "rows" | "indices" | "triangles" | "topology";

/** assembly/main.ts names the arguments. */
type Exports = Record<Result, () => Pointer> & ViewExports & Turns & {
  connect(positions: Pointer, welded: Pointer, keepsWinding: boolean): number;
  dress(...arraysWidthAndGrain: number[]): void;
  constrain(locksBorder: boolean, keepsParts: boolean): void;
  useFitting(scales: Pointer, isThorough: boolean): void;
  useQem(weights: Pointer): void;
  useFsimp(placesEvery: boolean): void;
  reduce(triangles: number): void;
  release(): void;
};

/** For meshes that share a budget, by any method but `fit`. Costs are in the frame's unit. */
export interface Turns {
  facesLeft(): number;
  aimAt(triangles: number): void;
  nextCost(): number;
  collapseBelow(triangles: number, cost: number): void;
}

/** How collapses are ordered and placed. */
export type Method =
  | ViewMethod
  | { name: "fit"; /** Whether to take longer over the greatest distance. */ isThorough?: boolean }
  | { name: "fsimp1" | "fsimp2" }
  | { name: "qem"; /** A factor of the error at each vertex. */ weights?: Float32Array };

export interface SimplifyOptions {
  /** Default: `fit`. */
  method?: Method;
  /** Whether every vertex of a border stays, so that neighbouring tiles still meet. */
  locksBorder?: boolean;
  /** Whether every separate part stays, however small. */
  keepsParts?: boolean;
}

export interface Level {
  mesh: Mesh;
  triangles: number;
  /** What it has, counted on the welded surface. */
  topology: { parts: number; holes: number; handles: number };
}

/** The area of an equilateral triangle whose side is 1. */
const UNIT_AREA = Math.sqrt(3) / 4;

export class Simplifier {
  readonly frame: Frame;
  readonly #kernel: Kernel<Exports>;
  readonly #source: Mesh;
  readonly #columns: Columns;
  /** For each triangle that mending added, the one that it was cut from. */
  #cutFrom: number[] = [];

  private constructor(kernel: Kernel<Exports>, source: Mesh) {
    this.frame = new Frame(source);
    this.#kernel = kernel;
    this.#source = source;
    this.#columns = new Columns(source);
  }

  /** `triangles` is about how many the results will have. It sets what borders and colours weigh. */
  static async open(mesh: Mesh, triangles: number, options: SimplifyOptions): Promise<Simplifier> {
    const kernel = await Kernel.load<Exports>(new URL("./simplify.wasm", import.meta.url));
    const simplifier = new Simplifier(kernel, mesh), grain = simplifier.#connect(triangles);
    kernel.exports.constrain(options.locksBorder ?? false, options.keepsParts ?? false);
    simplifier.#use(options.method ?? { name: "fit" }, grain);
    return simplifier;
  }

  /** The memory that is in use in its kernel. */
  get bytes(): number {
    return this.#kernel.exports.allocate(0) >>> 0;
  }

  get turns(): Turns {
    return this.#kernel.exports;
  }

  /**
   * What a view method knows. `histograms` has the pixels in each view of the background, and then
   * of each triangle of the last level. `change` is eq. 4 for the last collapse.
   */
  get seen(): { histograms: Int32Array; change: number } {
    const { histograms, lastChange } = this.#kernel.exports;
    return { histograms: this.#kernel.take(Int32Array, histograms()), change: lastChange() };
  }

  /** A level of at most `triangles`, if the topology allows. Each must be below the one before. */
  reduce(triangles: number): Level {
    const kernel = this.#kernel, { exports } = kernel;
    const { origin, materials, triangleMaterials, indices } = this.#source;
    exports.reduce(Math.min(triangles, exports.facesLeft()));
    const sources = kernel.take(Uint32Array, exports.triangles());
    const [parts, holes, handles] = kernel.take(Int32Array, exports.topology());
    const mesh: Mesh = {
      origin,
      positions: this.frame.leave(kernel.take(Float32Array, exports.positions())),
      normals: kernel.take(Float32Array, exports.normals()),
      ...this.#columns.split(kernel.view(Float32Array, exports.rows())),
      indices: kernel.take(Uint32Array, exports.indices()),
      materials,
      triangleMaterials: triangleMaterials && Uint16Array.from(
        sources,
        (triangle) => triangleMaterials[this.#cutFrom[triangle - indices.length / 3] ?? triangle],
      ),
    };
    exports.release();
    return { mesh, triangles: sources.length, topology: { parts, holes, handles } };
  }

  /** Returns how long the result's edges will be, in the kernel. */
  #connect(triangles: number): number {
    const kernel = this.#kernel, source = this.#source, { width } = this.#columns;
    const positions = kernel.put(source.positions);
    this.frame.enter(kernel.view(Float32Array, positions));
    const { indices, cutFrom } = mend(welded(source), this.frame.diagonal);
    this.#cutFrom = cutFrom;
    const area = kernel.exports.connect(positions, kernel.put(indices), windingMatters(source));
    if (!(area > 0)) throw new InputError("none of its triangles has an area");

    const grain = Math.sqrt(area / triangles / UNIT_AREA);
    const rows = kernel.exports.allocate(4 * width * source.positions.length / 3);
    this.#columns.fill(kernel.view(Float32Array, rows));
    kernel.exports.dress(
      positions,
      this.#putWithCuts(source.indices, 3),
      source.triangleMaterials
        ? this.#putWithCuts(source.triangleMaterials, 1)
        : kernel.put(new Uint16Array()),
      kernel.put(source.normals),
      rows,
      width,
      grain,
    );
    return grain;
  }

  /** Puts `width` values for each triangle, and then those of the triangles that were cut. */
  #putWithCuts(values: Uint32Array | Uint16Array, width: number): Pointer {
    const kernel = this.#kernel, cutFrom = this.#cutFrom;
    const length = values.length + width * cutFrom.length;
    const pointer = kernel.exports.allocate(length * values.BYTES_PER_ELEMENT);
    const all = kernel.view<typeof values>(
      values instanceof Uint32Array ? Uint32Array : Uint16Array,
      pointer,
    );
    all.set(values);
    for (const [i, from] of cutFrom.entries()) {
      all.copyWithin(values.length + width * i, width * from, width * (from + 1));
    }
    return pointer;
  }

  #use(method: Method, grain: number): void {
    const kernel = this.#kernel, { exports } = kernel, { unit } = this.frame;
    if (method.name === "qem") exports.useQem(kernel.put(method.weights ?? new Float32Array()));
    else if ("sights" in method) useViews(kernel, this.frame, method);
    else if (method.name !== "fit") exports.useFsimp(method.name === "fsimp2");
    else {
      const lengths = this.#columns.lengths(grain * unit);
      const scales = Float32Array.from(lengths, (length) => length / unit);
      exports.useFitting(kernel.put(scales), method.isThorough ?? false);
    }
  }
}
