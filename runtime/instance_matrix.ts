import { mat4d } from "wgpu-matrix";
import type { Instance } from "./instance.ts";

/** An instance's rotation times its scale: a column-major 3x3 matrix in nine numbers, unpadded. */
export function linearPart(instance: Instance): Float64Array {
  const m = mat4d.scale(mat4d.fromQuat(instance.rotation), instance.scale);
  return Float64Array.of(m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]);
}

/** Whether its scale turns triangles over. */
export function isMirrored({ scale: [x, y, z] }: Instance): boolean {
  return Math.sign(x) * Math.sign(y) * Math.sign(z) < 0;
}
