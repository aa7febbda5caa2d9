/** The field that the benchmarks draw: 400 copies of one model, each turned differently. */
import { vec3n } from "wgpu-matrix";
import type { Bounds, Vec3 } from "../bundle/vector.ts";
import type { Camera } from "../runtime/camera.ts";
import type { Instance } from "../runtime/instance.ts";
import { layOut } from "../runtime/scene/placement.ts";

const MODEL_DIAGONAL = 2;

/** The size of the picture that the field is drawn at, in pixels. */
export const FIELD_PICTURE = { width: 1920, height: 1140 } as const;

/** A grid, 2 apart, of the model within `bounds`, scaled to a diagonal of 2 and centred. */
export function createField(
  asset: string,
  bounds: Bounds,
  grid: [number, number] = [20, 20],
): { instances: Instance[]; camera: Camera } {
  const scale = MODEL_DIAGONAL / vec3n.distance(bounds.min, bounds.max);
  const center = vec3n.scale(vec3n.midpoint(bounds.min, bounds.max), scale);
  const instances = layOut({ asset, grid, spacing: 2, scale, randomRotation: 1 });
  for (const instance of instances) {
    const offset = vec3n.transformQuat(center, instance.rotation);
    instance.position = vec3n.subtract(instance.position, offset) as Vec3;
  }
  return { instances, camera: { position: [0, 6, 8], target: [0, 0, -8], fov: 50 } };
}
