/** Where snapshots are taken from, and how much of each view they hold. */
import { mat4d, vec3d, vec3n, vec4d } from "wgpu-matrix";
import { type Bounds, cornersOf, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { type Camera, type View, viewOf } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";

/** A view, whose `clipFromWorld` and `focalPx` are those of the part that is drawn. */
export interface Shot {
  view: View;
  width: number;
  height: number;
}

export const ORBIT_CAMERAS = 24;
/** In radii of the subject. Near enough to stand inside most rooms. */
const ORBIT_DISTANCE = 2.5;
/** Without viewpoints, cameras go round this many of an asset's instances at most. */
const MOST_ORBITS = 4;
/** The corners of a small rhombicuboctahedron. */
const ORBIT = cornersOf({ min: [-1, -1, -1], max: [1, 1, 1] }).flatMap((signs) =>
  [0, 1, 2].map((long) => signs.with(long, signs[long] * (1 + Math.SQRT2)))
);
/** What a viewpoint is taken to be shown on. */
export const SCREEN = { width: 1920, height: 1140 };

/** The instances that cameras go round, evenly spread through the list. */
export function someOf(instances: Instance[]): Instance[] {
  const length = Math.min(instances.length, MOST_ORBITS);
  return Array.from({ length }, (_, i) => instances[Math.floor(i * instances.length / length)]);
}

/** From the `corners` of a solid, with the box's sphere `size` pixels across. */
export function shotsAround(subject: Bounds, size: number, corners: number[][] = ORBIT): Shot[] {
  const frame = { width: size, height: size };
  return camerasAround(subject, corners).flatMap((camera) =>
    cropped(camera, frame, subject, Infinity)
  );
}

/** The cameras of `shotsAround`. The box's sphere just fills a square frame. */
export function camerasAround(subject: Bounds, corners: number[][] = ORBIT): Camera[] {
  const target = vec3n.midpoint(subject.min, subject.max) as Vec3;
  const distance = ORBIT_DISTANCE * (diagonalOf(subject) / 2 || 1);
  const fov = 2 * Math.asin(1 / ORBIT_DISTANCE) * 180 / Math.PI;
  return corners.map((corner) => {
    const position = vec3n.addScaled(target, vec3n.normalize(corner), distance) as Vec3;
    return { position, target, fov };
  });
}

/** What each viewpoint shows of the box, shrunk if need be to share `mostPixels` between them. */
export function shotsFrom(viewpoints: Camera[], subject: Bounds, mostPixels: number): Shot[] {
  const each = mostPixels / Math.min(viewpoints.length, ORBIT_CAMERAS);
  return viewpoints.flatMap((camera) => cropped(camera, SCREEN, subject, each));
}

/** None, if the box is out of view. */
function cropped(camera: Camera, frame: typeof SCREEN, box: Bounds, mostPixels: number): Shot[] {
  const view = viewOf(camera, frame.width, frame.height);
  const corners = cornersOf(box).map((corner) =>
    vec4d.transformMat4([...vec3d.subtract(corner, view.eye), 1], view.clipFromWorld)
  );
  const behind = corners.filter(([, , , w]) => w <= 0).length;
  if (behind === corners.length) return [];
  const [[left, right], [bottom, top]] = [frame.width, frame.height].map((pixels, axis) => {
    if (behind > 0) return [-1, 1];
    const places = corners.map((clip) => clip[axis] / clip[3]), margin = 4 / pixels;
    return [Math.max(Math.min(...places) - margin, -1), Math.min(Math.max(...places) + margin, 1)];
  });
  if (!(left < right && bottom < top)) return [];

  const [across, down] = [(right - left) / 2 * frame.width, (top - bottom) / 2 * frame.height];
  const scale = Math.min(Math.sqrt(mostPixels / (across * down)), 1);
  const crop = mat4d.translate(
    mat4d.scaling([2 / (right - left), 2 / (top - bottom), 1]),
    [-(left + right) / 2, -(bottom + top) / 2, 0],
  );
  const clipFromWorld = new Float32Array(mat4d.multiply(crop, view.clipFromWorld));
  return [{
    view: { ...view, clipFromWorld, focalPx: scale * view.focalPx },
    width: Math.ceil(scale * across),
    height: Math.ceil(scale * down),
  }];
}
