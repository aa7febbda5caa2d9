import { vec3n } from "wgpu-matrix";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import { type Camera, viewOf } from "../camera.ts";

const FOV = 35;
/** The share of the frame's width or height that the subject may span. */
const FILL = 0.98;
const DEGREE = Math.PI / 180;

/** A shape's support function: no point of it has a greater dot product with `direction`. */
export type Reach = (direction: Vec3) => number;

/** The reach of a box. */
export function reachOfBox({ min, max }: Bounds, direction: Vec3): number {
  return direction.reduce((sum, d, axis) => sum + d * (d > 0 ? max : min)[axis], 0);
}

/**
 * A three-quarter view from above that `bounds` fills, or the shape within it whose `reach` is
 * given.
 * `aspect` is width over height.
 */
export function frameBounds(
  bounds: Bounds,
  aspect: number,
  reach: Reach = (direction) => reachOfBox(bounds, direction),
): Camera {
  const center = vec3n.midpoint(bounds.min, bounds.max);
  const extent = vec3n.subtract(bounds.max, bounds.min);
  const isPoint = extent.every((side) => side === 0);
  const size = isPoint ? [1, 1, 1] : extent;
  const fromCenter: Reach = (d) => isPoint ? 1 : reach(d) - vec3n.dot(center, d);
  const { right, up, forward, tanHalfFov } = viewOf(
    { position: directionToEye(size), target: [0, 0, 0], fov: FOV },
    aspect,
    1,
  );
  const across = fit(fromCenter, right, forward, tanHalfFov[0] * FILL);
  const upward = fit(fromCenter, up, forward, tanHalfFov[1] * FILL);
  const target = vec3n.addScaled(vec3n.addScaled(center, right, across.shift), up, upward.shift);
  const position = vec3n.addScaled(target, forward, -Math.max(across.distance, upward.distance));
  return { position: position as Vec3, target: target as Vec3, fov: FOV };
}

/** Faces the box's broad side, and looks down more steeply the flatter it lies. */
function directionToEye([x, y, z]: number[]): Vec3 {
  const flatness = 1 - Math.min(1, 2 * y / Math.max(x, y, z));
  const elevation = (15 + 25 * flatness) * DEGREE;
  const azimuth = (z > 2 * x ? 60 : 30) * DEGREE;
  const level = Math.cos(elevation);
  return [level * Math.sin(azimuth), Math.sin(elevation), level * Math.cos(azimuth)];
}

/** Where the frustum's two planes along `axis` meet once each touches the shape. */
function fit(reach: Reach, axis: Vec3, forward: Vec3, tanHalfFov: number) {
  const [low, high] = [-1, 1].map((side) =>
    reach(vec3n.addScaled(vec3n.scale(axis, side), forward, -tanHalfFov) as Vec3)
  );
  return { shift: (high - low) / 2, distance: (high + low) / (2 * tanHalfFov) };
}
