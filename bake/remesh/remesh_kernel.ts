/** The remeshing kernel, and the frame that it measures in. */
import { InputError } from "../../bundle/input_error.ts";
import { Frame } from "../kernel/frame.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { MaterialExports } from "../maps/put_materials.ts";
import type { Mesh } from "../mesh.ts";
import { mend } from "../patching/mend/mend.ts";
import { windingMatters } from "../patching/winding.ts";
import { countTo } from "../sources/gather.ts";
import { welded } from "../sources/weld.ts";

type Result = "positions" | "normals" | "indices" | "vertexSources" | "faceSources";

/** assembly/main.ts names the arguments. */
type Exports = MaterialExports & Record<Result | "soften", () => Pointer> & {
  connect(positions: Pointer, indices: Pointer, sources: Pointer, keepsWinding: boolean): number;
  plan(regions: Pointer, vertices: number): number;
  unfold(...arrays: Pointer[]): void;
  addMasking(map: Pointer, covered: Pointer, width: number, eye: Pointer): void;
  remesh(curvatureGamma: number, perceptualGamma: number): number;
  keepsOutlines(): number;
  createSource(...arrays: Pointer[]): Pointer;
  createCharted(...arrays: Pointer[]): Pointer;
  paint(...objectsAndSize: number[]): Pointer;
};

/** A kernel for one mesh, which lies within -1..1 there. */
export interface RemeshKernel {
  kernel: Kernel<Exports>;
  /** How long 1 in the kernel is, in the mesh's own units. */
  unit: number;
  putPoints(xyz: ArrayLike<number>): Pointer;
  /** Copies points out, back into the mesh's own frame. */
  takePoints(pointer: Pointer): Float32Array;
}

/** A kernel that holds a mesh's surface, welded and mended. */
export async function loadKernel(mesh: Mesh): Promise<RemeshKernel> {
  const kernel = await Kernel.load<Exports>(new URL("./remesh.wasm", import.meta.url));
  const frame = new Frame(mesh), { diagonal, unit } = frame;
  const putPoints = (xyz: ArrayLike<number>): Pointer =>
    kernel.put(frame.enter(Float32Array.from(xyz)));
  const takePoints = (pointer: Pointer): Float32Array =>
    frame.leave(kernel.take(Float32Array, pointer));

  const { indices, cutFrom } = mend(welded(mesh), diagonal), sources = countTo(indices.length / 3);
  sources.set(cutFrom, mesh.indices.length / 3);
  const hasArea = kernel.exports.connect(
    putPoints(mesh.positions),
    kernel.put(indices),
    kernel.put(sources),
    windingMatters(mesh),
  );
  if (!hasArea) throw new InputError("none of its triangles has an area");
  return { kernel, unit, putPoints, takePoints };
}
