/** The remeshing kernel, and the frame that it measures in. */
import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { MaterialExports } from "../maps/put_materials.ts";
import type { Shape } from "../mesh.ts";

type Result = "positions" | "normals" | "indices" | "seats" | "vertexSources" | "faceSources";

/** assembly/main.ts names the arguments. */
type Exports = MaterialExports & Record<Result | "soften", () => Pointer> & {
  connect(...arraysAndBudget: number[]): number;
  unfold(...arrays: Pointer[]): void;
  addMasking(map: Pointer, covered: Pointer, width: number, eye: Pointer): void;
  remesh(curvatureGamma: number, perceptualGamma: number): number;
  createSource(...arrays: Pointer[]): Pointer;
  createCharted(...arrays: Pointer[]): Pointer;
  paint(...objectsAndSize: number[]): Pointer;
};

/** A kernel for one mesh, which lies within -1..1 there. */
export interface RemeshKernel {
  kernel: Kernel<Exports>;
  /** Of the mesh's box, in its own units. */
  diagonal: number;
  /** How long 1 in the kernel is, in those. */
  unit: number;
  putPoints(xyz: ArrayLike<number>): Pointer;
  /** Copies points out, back into the mesh's own frame. */
  takePoints(pointer: Pointer): Float32Array;
}

export async function loadKernel({ positions, indices }: Shape): Promise<RemeshKernel> {
  const kernel = await Kernel.load<Exports>(new URL("./remesh.wasm", import.meta.url));
  const bounds = boundsOf(positions, indices), diagonal = diagonalOf(bounds);
  const middle = bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2);
  const unit = 2 ** Math.ceil(Math.log2(diagonal / 2 || 1));
  return {
    kernel,
    diagonal,
    unit,
    putPoints(xyz) {
      const points = new Float32Array(xyz.length);
      for (let i = 0; i < points.length; i++) points[i] = (xyz[i] - middle[i % 3]) / unit;
      return kernel.put(points);
    },
    takePoints: (pointer) =>
      kernel.view(Float32Array, pointer).map((value, i) => value * unit + middle[i % 3]),
  };
}
