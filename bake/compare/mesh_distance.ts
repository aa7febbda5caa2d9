/** How far apart two surfaces are: their Hausdorff and RMS distances. */
import { diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import { type Exports, KERNEL } from "./kernel.ts";

/** All of a mesh that a distance depends on. There must be a triangle. */
export interface Triangles {
  positions: Float32Array;
  indices: Uint32Array;
  /** Where `positions` are measured from. Default: zero. */
  origin?: Vec3;
}

/** In the models' units. */
export interface Distances {
  /** The distance of the farthest point found, which is within 0.1% of the farthest of all. */
  hausdorff: number;
  /** The root mean square, by area. */
  rms: number;
}

/** The symmetric distances: the greater Hausdorff distance, and the RMS of both sides' samples. */
export interface MeshDistance extends Distances {
  /** Of the box round A. */
  diagonal: number;
  hausdorffShare: number;
  rmsShare: number;
  /** From the points of A to the surface of B. */
  aToB: Distances;
  bToA: Distances;
}

/** A mesh in the kernel, and the length there under which its distances are rounding. */
interface Placed {
  tree: Pointer;
  slack: number;
}

const SAMPLES = 400_000;
/** How wide the bracket round a Hausdorff distance may stay, as a share of it. */
const FINE = 1e-3, QUICK = 1e-2;
/** A few steps of single precision, as a share of the greatest coordinate. */
const ROUNDING = 2 ** -20;

/** Measures two meshes once, with `samples` points on each for the RMS. */
export async function meshDistance(
  a: Triangles,
  b: Triangles,
  samples?: number,
): Promise<MeshDistance> {
  return (await DistanceMeter.from(a)).measure(b, samples);
}

/** One mesh, A, prepared for measuring any number of others against. It keeps none of those. */
export class DistanceMeter {
  /** Of the box round A. */
  readonly diagonal: number;
  readonly #kernel: Kernel<Exports>;
  /** The kernel measures from the middle of A, in a power of two near its size. */
  readonly #origin: Vec3;
  readonly #centre: number[];
  readonly #unit: number;
  readonly #a: Placed;

  private constructor(kernel: Kernel<Exports>, a: Triangles) {
    const { min, max } = boundsOf(a.positions, a.indices);
    this.diagonal = diagonalOf({ min, max });
    this.#kernel = kernel;
    this.#origin = a.origin ?? [0, 0, 0];
    this.#centre = max.map((high, k) => (high + min[k]) / 2);
    this.#unit = 2 ** Math.round(Math.log2(this.diagonal || 1));
    this.#a = this.#place(a, { min, max });
  }

  static async from(a: Triangles): Promise<DistanceMeter> {
    return new DistanceMeter(await Kernel.load<Exports>(KERNEL), a);
  }

  /** The memory that it holds. */
  get bytes(): number {
    return this.#kernel.exports.memory.buffer.byteLength;
  }

  /** Every distance, with `samples` points on each surface for the RMS. */
  measure(b: Triangles, samples: number = SAMPLES): MeshDistance {
    const [aToB, bToA] = this.#beside(
      b,
      (a, b, slack) =>
        [[a, b], [b, a]].map(([from, to]): Distances => {
          const [farthest] = this.#bracket(from, to, false, FINE, slack, Infinity);
          if (farthest <= slack) return { hausdorff: 0, rms: 0 };
          const rms = this.#kernel.exports.rmsDistance(from, to, samples);
          return { hausdorff: Math.max(farthest, rms) * this.#unit, rms: rms * this.#unit };
        }),
    );
    const hausdorff = Math.max(aToB.hausdorff, bToA.hausdorff);
    const rms = Math.hypot(aToB.rms, bToA.rms) / Math.SQRT2;
    const { diagonal } = this;
    const [hausdorffShare, rmsShare] = [hausdorff / diagonal, rms / diagonal];
    return { hausdorff, rms, diagonal, hausdorffShare, rmsShare, aToB, bToA };
  }

  /** An upper bound on the symmetric Hausdorff distance, about 1% above it at most. */
  hausdorffBound(b: Triangles): number {
    return this.#unit *
      this.#beside(b, (a, b, slack) => this.#bracket(a, b, true, QUICK, slack, Infinity)[1]);
  }

  /**
   * Whether the symmetric Hausdorff distance is at most `limit`. It stops at the first point beyond.
   * Within 0.1% under the limit it may say no, and a limit below rounding is raised to that.
   */
  isWithin(b: Triangles, limit: number): boolean {
    return this.#beside(b, (a, b, slack) => {
      const most = Math.fround(Math.max(limit / this.#unit, 2 * slack));
      return this.#bracket(a, b, true, FINE, slack, most)[1] <= most;
    });
  }

  /** How far each vertex of `b` is from A. */
  vertexDistances(b: Triangles): Float32Array {
    return this.#beside(
      b,
      (a, b, slack) =>
        this.#kernel.view(Float32Array, this.#kernel.exports.vertexDistances(b, a))
          .map((distance) => distance > slack ? distance * this.#unit : 0),
    );
  }

  /** The way from each vertex of `b` to the nearest point of A. */
  vertexOffsets(b: Triangles): Float32Array {
    return this.#beside(
      b,
      (a, b) =>
        this.#kernel.view(Float32Array, this.#kernel.exports.vertexOffsets(b, a))
          .map((offset) => offset * this.#unit),
    );
  }

  #bracket(...args: Parameters<Exports["bracket"]>): Float32Array {
    return this.#kernel.take(Float32Array, this.#kernel.exports.bracket(...args));
  }

  /** Runs `use` while `mesh` is in the kernel beside A. */
  #beside<T>(mesh: Triangles, use: (a: Pointer, b: Pointer, slack: number) => T): T {
    const mark = this.#kernel.exports.beginScratch();
    try {
      const { tree, slack } = this.#place(mesh);
      return use(this.#a.tree, tree, Math.max(this.#a.slack, slack));
    } finally {
      this.#kernel.exports.endScratch(mark);
    }
  }

  #place(
    { positions, indices, origin = [0, 0, 0] }: Triangles,
    { min, max } = boundsOf(positions, indices),
  ): Placed {
    if (indices.length === 0) throw new RangeError("Cannot measure a mesh that has no triangles");
    const kernel = this.#kernel, unit = this.#unit;
    const shift = origin.map((value, k) => value - this.#origin[k] - this.#centre[k]);
    const reach = Math.max(...shift.flatMap((by, k) => [-(min[k] + by), max[k] + by]));
    return {
      tree: kernel.exports.buildTree(kernel.put(positions), kernel.put(indices), ...shift, unit),
      slack: ROUNDING * reach / unit,
    };
  }
}
