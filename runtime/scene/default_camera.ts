import { vec3n } from "wgpu-matrix";
import type { Bundle } from "../../bundle/bundle.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../camera.ts";
import type { Instance } from "../instance.ts";
import { linearPart } from "../instance_matrix.ts";
import { frameBounds, type Reach, reachOfBox } from "./frame_bounds.ts";
import { type Scene, sceneBounds } from "./scene.ts";

/** Among more instances than this, one model's outline hardly shapes the whole. */
const MOST_OUTLINED_INSTANCES = 64;

/** The scene's own camera, or one that the scene fills. `aspect` is width over height. */
export function cameraOf(scene: Scene, aspect: number): Camera {
  const { camera, instances, assets } = scene;
  if (camera) return camera;
  const reach: Reach = (direction) =>
    Math.max(...instances.map((one) => reachOfInstance(one, assets.get(one.asset)!, direction)));
  const isFew = instances.length <= MOST_OUTLINED_INSTANCES;
  return frameBounds(sceneBounds(scene), aspect, isFew ? reach : undefined);
}

function reachOfInstance(instance: Instance, bundle: Bundle, direction: Vec3): number {
  const matrix = linearPart(instance);
  const local = [0, 3, 6].map((column) => vec3n.dot(matrix.subarray(column), direction)) as Vec3;
  const reach = Math.min(reachOfPatches(bundle, local), reachOfBox(bundle.header.bounds, local));
  return vec3n.dot(instance.position, direction) + reach;
}

/** A patch lies within its sphere, and also within the coarsest level's error of its triangle. */
function reachOfPatches({ header, base }: Bundle, direction: Vec3): number {
  const { origin, step } = header.grid;
  const length = vec3n.length(direction);
  const slack = length * header.levels[0].maxError / step;
  let reach = -Infinity;
  base.radii.forEach((radius, patch) => {
    const [a, b, c] = [0, 3, 6].map((at) =>
      vec3n.dot([...base.corners.subarray(9 * patch + at, 9 * patch + at + 3)], direction)
    );
    reach = Math.max(reach, Math.min(Math.max(a, b, c) + slack, (a + b + c) / 3 + length * radius));
  });
  return vec3n.dot(origin, direction) + step * reach;
}
