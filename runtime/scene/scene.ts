import { vec3d } from "wgpu-matrix";
import type { Bundle } from "../../bundle/bundle.ts";
import { type Bounds, cornersOf, type Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../camera.ts";
import type { Instance } from "../instance.ts";
import type { Rig } from "../light/rig.ts";
import type { Weights } from "../weights.ts";

/** A scene whose assets are baked and open. */
export interface Scene {
  /** Only those that some instance uses. */
  assets: Map<string, Bundle>;
  instances: Instance[];
  /** Without one, the whole scene is framed. */
  camera?: Camera;
  cameraPath?: Camera[];
  /** The only places that it is seen from. */
  viewpoints?: Camera[];
  /** Default: `DEFAULT_RIG`. */
  rig?: Rig;
  tolerancePx: number;
  /** They count only for instances with a `maxWeight`. */
  weights?: Weights;
}

/** A point of an asset, in the world. */
export function toWorld({ position, rotation, scale }: Instance, point: Vec3): Vec3 {
  const turned = vec3d.transformQuat(vec3d.multiply(point, scale), rotation);
  return [turned[0] + position[0], turned[1] + position[1], turned[2] + position[2]];
}

/** The box round a scene. */
export function sceneBounds({ instances, assets }: Scene): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const instance of instances) {
    for (const point of cornersOf(assets.get(instance.asset)!.header.bounds)) {
      toWorld(instance, point).forEach((value, axis) => {
        min[axis] = Math.min(min[axis], value);
        max[axis] = Math.max(max[axis], value);
      });
    }
  }
  return { min, max };
}
