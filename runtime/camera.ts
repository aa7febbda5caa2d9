import { mat4d, vec3d } from "wgpu-matrix";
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
  const toTarget = vec3d.subtract(camera.target, camera.position);
  const distance = vec3d.length(toTarget);
  const { right, up, forward } = axesAlong(toTarget);
  const fov = camera.fov * Math.PI / 180;
  const tanY = Math.tan(fov / 2);
  const near = distance * NEAR_PER_TARGET_DISTANCE;
  const projection = mat4d.perspectiveReverseZ(fov, width / height, near);
  const rotation = mat4d.lookAt([0, 0, 0], forward, up);
  return {
    eye: camera.position,
    right,
    up,
    forward,
    tanHalfFov: [tanY * width / height, tanY],
    halfWidth: 0,
    focalPx: height / (2 * tanY),
    near,
    targetDistance: distance,
    clipFromWorld: new Float32Array(mat4d.multiply(projection, rotation)),
  };
}

/** The axes of a level view that looks along `direction`. */
export function axesAlong(direction: ArrayLike<number>): Pick<View, "right" | "up" | "forward"> {
  const along = Array.from(direction);
  const forward = [...vec3d.divScalar(along, vec3d.length(along))] as Vec3;
  const level = Math.hypot(forward[0], forward[2]);
  // Looking straight up or down, any heading will do: keep +x to the right.
  const right: Vec3 = level > 1e-9 ? [-forward[2] / level, 0, forward[0] / level] : [1, 0, 0];
  return { right, up: [...vec3d.cross(right, forward)] as Vec3, forward };
}
