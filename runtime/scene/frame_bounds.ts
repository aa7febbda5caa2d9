import { vec3n } from "wgpu-matrix";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import { type Camera, viewOf } from "../camera.ts";

const FOV = 35;
/** The share of the frame's width or height that the box spans. */
const FILL = 0.96;
const DEGREE = Math.PI / 180;

/** A three-quarter view from above that `bounds` fills. `aspect` is width over height. */
export function frameBounds(bounds: Bounds, aspect: number): Camera {
  const center = vec3n.midpoint(bounds.min, bounds.max);
  const extent = vec3n.subtract(bounds.max, bounds.min);
  const size = extent.some((side) => side > 0) ? extent : [1, 1, 1];
  const { right, up, forward, tanHalfFov } = viewOf(
    { position: directionToEye(size), target: [0, 0, 0], fov: FOV },
    aspect,
    1,
  );
  const across = fit(size, right, forward, tanHalfFov[0] * FILL);
  const upward = fit(size, up, forward, tanHalfFov[1] * FILL);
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

/** Where the frustum's two planes along `axis` meet once each touches the box, from its centre. */
function fit(size: number[], axis: Vec3, forward: Vec3, tanHalfFov: number) {
  const reach = (side: number) =>
    size.reduce((sum, s, i) => sum + s / 2 * Math.abs(side * axis[i] - tanHalfFov * forward[i]), 0);
  return { shift: (reach(1) - reach(-1)) / 2, distance: (reach(1) + reach(-1)) / (2 * tanHalfFov) };
}
