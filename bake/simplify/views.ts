/** Hands the kernel the cameras that judge a mesh, and what stands in their way. */
import { mat4d } from "wgpu-matrix";
import type { Frame } from "../kernel/frame.ts";
import type { Kernel, Pointer } from "../kernel/kernel.ts";
import type { Shape } from "../mesh.ts";

/** The side of each picture, in pixels. */
export const PICTURE_SIZE = 256;

/** One camera's view of a mesh. Matrices are 4x4 and column-major, and their z is not used. */
export interface Sight {
  /** From the mesh's `positions` to clip space. */
  clipFromMesh: Float64Array;
  occluders: { shape: Shape; clipFromShape: Float64Array }[];
}

/** Collapses are ordered by what they change in pictures of face numbers. */
export interface ViewMethod {
  name: "vmi" | "entropy";
  sights: Sight[];
  /** Default: `PICTURE_SIZE`. */
  size?: number;
  /** Called if no picture shows any of the mesh. */
  onUnseen?: () => void;
}

/** assembly/main.ts names the arguments. */
export interface ViewExports {
  setStage(matrices: Pointer, size: number): void;
  occlude(view: number, positions: Pointer, indices: Pointer, matrix: Pointer): void;
  useViews(isMutual: boolean): number;
  histograms(): Pointer;
  lastChange(): number;
}

export function useViews(kernel: Kernel<ViewExports>, frame: Frame, method: ViewMethod): void {
  const { exports } = kernel, { sights, size = PICTURE_SIZE } = method, { unit } = frame;
  const middle = frame.leave(new Float32Array(3));
  const meshFromFrame = mat4d.uniformScale(mat4d.translation(middle), unit);
  const matrices = sights.map(({ clipFromMesh }) => mat4d.multiply(clipFromMesh, meshFromFrame));
  const put = (all: Float64Array[]): Pointer =>
    kernel.put(
      Float32Array.from(all.flatMap((matrix) => [...matrix].filter((_, i) => i % 4 !== 2))),
    );
  // With no camera, one that shows nothing.
  exports.setStage(put(matrices.length > 0 ? matrices : [new Float64Array(16)]), size);

  const shapes = new Map<Shape, [Pointer, Pointer]>();
  for (const [view, { occluders }] of sights.entries()) {
    for (const { shape, clipFromShape } of occluders) {
      if (!shapes.has(shape)) {
        shapes.set(shape, [kernel.put(shape.positions), kernel.put(shape.indices)]);
      }
      exports.occlude(view, ...shapes.get(shape)!, put([clipFromShape]));
    }
  }
  if (exports.useViews(method.name === "vmi") === 0) method.onUnseen?.();
}
