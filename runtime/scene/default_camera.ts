import { vec3n } from "wgpu-matrix";
import type { Bundle } from "../../bundle/bundle.ts";
import { EXTREME_STEPS } from "../../bundle/header.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../camera.ts";
import type { Instance } from "../instance.ts";
import { linearPart } from "../instance_matrix.ts";
import { frameBounds, type Reach, reachOfBox } from "./frame_bounds.ts";
import { type Scene, sceneBounds } from "./scene.ts";

/** Among more instances than this, one model's outline hardly shapes the whole. */
const MOST_OUTLINED_INSTANCES = 64;
/** Room for what lies between the directions of the extremes, as a share of the diagonal. */
const UNSEEN_BULGE = 0.015;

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
  const reach = Math.min(reachOfModel(bundle, local), reachOfBox(bundle.header.bounds, local));
  return vec3n.dot(instance.position, direction) + reach;
}

function reachOfModel(
  { header: { bounds: { min, max }, extremes } }: Bundle,
  direction: Vec3,
): number {
  const size = vec3n.subtract(max, min);
  const perStep = vec3n.divScalar(vec3n.multiply(size, direction), EXTREME_STEPS);
  const missed = UNSEEN_BULGE * vec3n.length(size) * vec3n.length(direction);
  return vec3n.dot(min, direction) +
    Math.max(...extremes.map((point) => vec3n.dot(point, perStep))) + missed;
}
