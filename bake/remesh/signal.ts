/** From the lit surface signal to how much each part of the source hides. */
import { triangleArea, type Vec3 } from "../../bundle/vector.ts";
import { type LuminancePicture, maskingMap } from "../masking/masking_map.ts";
import type { Mesh } from "../mesh.ts";
import { firstAtPosition } from "../sources/weld.ts";
import type { RemeshKernel } from "./remesh_kernel.ts";
import { unfold, type Unfolded } from "./unfold.ts";

/** The light that each texel of an atlas sends to one eye. */
export interface Signal extends Required<LuminancePicture> {
  /** Where that is, measured as the mesh's positions are. */
  eye: Vec3;
}

/** Lights an unfolded mesh. */
export type Shader = (unfolded: Unfolded) => AsyncIterable<Signal>;

/** Gives a kernel that holds `source` the masking maps of its signals, in an atlas of `size`. */
export async function addMasking(
  frame: RemeshKernel,
  source: Mesh,
  shade: Shader,
  size: number,
): Promise<void> {
  const { kernel, putPoints } = frame, { exports } = kernel;
  const unfolded = await unfold({ ...source, normals: softNormals(frame, source) }, size);
  const { mesh: { positions, indices }, places, sources } = unfolded;
  exports.unfold(putPoints(positions), ...[places, indices, sources].map((it) => kernel.put(it)));
  for await (const signal of shade(unfolded)) {
    const map = kernel.put(await maskingMap(signal));
    exports.addMasking(map, kernel.put(signal.coverage), signal.width, putPoints(signal.eye));
  }
}

/**
 * The normals, less the relief that is too fine for the new mesh. Otherwise an eye or a wrinkle
 * would be taken to hide its own loss.
 */
function softNormals({ kernel, unit }: RemeshKernel, mesh: Mesh): Float32Array {
  const { positions, indices, normals } = mesh, first = firstAtPosition(positions);
  const changes = kernel.view(Float32Array, kernel.exports.soften());
  const sums = new Float32Array(normals.length), areas = new Float32Array(first.length);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const area = triangleArea(positions, indices, triangle) / unit ** 2;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const vertex = first[indices[corner]];
      areas[vertex] += area;
      for (let k = 0; k < 3; k++) sums[3 * vertex + k] += changes[3 * triangle + k];
    }
  }
  return normals.map((value, i) => {
    const vertex = first[i / 3 | 0];
    return value + sums[3 * vertex + i % 3] / (areas[vertex] || 1);
  });
}
