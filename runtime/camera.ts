import type { Vec3 } from "../bundle/vector.ts";

/** A perspective camera. Y is up. */
export interface Camera {
  /** Where the eye is. */
  position: Vec3;
  /** A point that it looks at. */
  target: Vec3;
  /** Vertical field of view, in degrees. */
  fov: number;
}

/**
 * A camera as the passes use it. All of it is relative to the eye, which keeps far worlds precise.
 */
export interface View {
  eye: Vec3;
  right: Vec3;
  up: Vec3;
  forward: Vec3;
  /** Tangents of half the horizontal and vertical fields of view. */
  tanHalfFov: [number, number];
  /** Zero, unless the view is a square one along parallel rays, as a directional light's is. */
  halfWidth: number;
  /** Pixels that one unit covers at a depth of one, or in a parallel view at any. */
  focalPx: number;
  near: number;
  targetDistance: number;
  /** Eye-relative world space to clip space. Depth is reversed: 1 at `near`, 0 at infinity. */
  clipFromWorld: Float32Array;
}

/** Reversed: cleared to 0, and nearer is greater. */
export const DEPTH_FORMAT: GPUTextureFormat = "depth32float";
/** How surfaces hide each other in it. */
export const DEPTH_TEST: GPUDepthStencilState = {
  format: DEPTH_FORMAT,
  depthWriteEnabled: true,
  depthCompare: "greater",
};

/** Reversed float depth is precise at any range, so the near plane can hug the eye. */
const NEAR_PER_TARGET_DISTANCE = 1e-3;

/** The view through `camera` onto a picture of the given size. */
export function viewOf(camera: Camera, width: number, height: number): View {
  // Every frame comes here, and typed arrays take longer to make than the sums do.
  const { position, target } = camera, toTarget = target.map((x, axis) => x - position[axis]);
  const distance = Math.hypot(toTarget[0], toTarget[1], toTarget[2]);
  const { right, up, forward } = axesAlong(toTarget);
  const tanY = Math.tan(camera.fov * Math.PI / 360), tanX = tanY * width / height;
  const near = distance * NEAR_PER_TARGET_DISTANCE, clipFromWorld = new Float32Array(16);
  for (let axis = 0; axis < 3; axis++) {
    clipFromWorld[4 * axis] = right[axis] / tanX;
    clipFromWorld[4 * axis + 1] = up[axis] / tanY;
    clipFromWorld[4 * axis + 3] = forward[axis];
  }
  // Depth is near / distance, with no far plane.
  clipFromWorld[14] = near;
  return {
    eye: camera.position,
    right,
    up,
    forward,
    tanHalfFov: [tanX, tanY],
    halfWidth: 0,
    focalPx: height / (2 * tanY),
    near,
    targetDistance: distance,
    clipFromWorld,
  };
}

/** The axes of a level view that looks along `direction`. */
export function axesAlong(direction: ArrayLike<number>): Pick<View, "right" | "up" | "forward"> {
  const length = Math.hypot(direction[0], direction[1], direction[2]);
  const x = direction[0] / length, y = direction[1] / length, z = direction[2] / length;
  const level = Math.hypot(x, z);
  // Looking straight up or down, any heading will do: keep +x to the right.
  const right: Vec3 = level > 1e-9 ? [-z / level, 0, x / level] : [1, 0, 0];
  const up: Vec3 = [-right[2] * y, right[2] * x - right[0] * z, right[0] * y];
  return { right, up, forward: [x, y, z] };
}
