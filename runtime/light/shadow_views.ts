/**
 * The views that a light's shadow maps are drawn from. A spot light has one. A directional light
 * has one of the whole scene, and closer ones of what is near the camera. Those move in coarse
 * steps, so that most frames keep the maps that they have.
 */
import { mat4d, vec3n } from "wgpu-matrix";
import { type Bounds, cornersOf, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { axesAlong, type View, viewOf } from "../camera.ts";
import type { DirectionalLight, Light, SpotLight } from "./rig.ts";

/** The most maps that a directional light has. */
export const CASCADES = 4;
/** Beyond this, the widest map's single precision would show. */
const MOST_ZOOM = 256;
/** A closer map moves by this share of its half width. */
const STEP = 1 / 4;
/** Room for the filter at a map's edge. */
const MARGIN = 1.03;
/**
 * Inside the scene's box, the nearest surface is taken to be the box's floor, or a share of the way
 * to the target if that is nearer.
 */
const NEAREST_SHARE = 1 / 8;

/** One map. It shows a square of the widest map's clip space, enlarged `zoom` times. */
export interface ShadowView {
  view: View;
  center: [number, number];
  zoom: number;
}

/** How many maps a light may need. */
export function mapsOfLight({ type, shadows }: Light): number {
  return shadows ? (type === "spot" ? 1 : CASCADES) : 0;
}

/** The side of a shadow map, in texels, for a picture of this size. */
export function shadowSizeFor({ width, height }: { width: number; height: number }): number {
  return Math.min(Math.max(2 ** Math.ceil(Math.log2(Math.max(width, height))), 512), 2048);
}

/** The widest comes first. `size` is the side of a map. */
export function shadowViewsOf(
  light: Light,
  scene: Bounds,
  camera: View,
  size: number,
): ShadowView[] {
  if (light.type === "directional") return cascadesOf(light, scene, camera, size);
  return [{ view: spotView(light, scene, size), center: [0, 0], zoom: 1 }];
}

/** Of the cone, or of the scene if that is narrower. */
function spotView({ position, target, angle }: SpotLight, scene: Bounds, size: number): View {
  const center = vec3n.midpoint(scene.min, scene.max) as Vec3;
  const sine = diagonalOf(scene) / 2 / vec3n.distance(position, center);
  const spanned = sine < 1 ? Math.asin(sine) * 180 / Math.PI : Infinity;
  const fov = 2 * MARGIN * Math.min(angle, spanned);
  return viewOf({ position, target: spanned < angle ? center : target, fov }, size, size);
}

function cascadesOf(
  { direction }: DirectionalLight,
  scene: Bounds,
  camera: View,
  size: number,
): ShadowView[] {
  const axes = axesAlong(direction), { right, up, forward } = axes;
  const middle = vec3n.midpoint(scene.min, scene.max);
  const boxInLight = (points: number[][]): Bounds =>
    boxOf(points.map((point) => {
      const offset = vec3n.subtract(point, middle);
      return [right, up, forward].map((axis) => vec3n.dot(offset, axis));
    }));
  const { max: reach } = boxInLight(cornersOf(scene));
  // A flat scene may have no width, or no depth, along the light.
  const spare = (MARGIN - 1) * diagonalOf(scene) / 2;
  const half = Math.max(reach[0], reach[1]) + spare, depth = 2 * (reach[2] + spare);

  const cascade = (center: [number, number], zoom: number): ShadowView => {
    let eye = vec3n.addScaled(middle, forward, -depth / 2);
    eye = vec3n.addScaled(vec3n.addScaled(eye, right, center[0] * half), up, center[1] * half);
    const halfWidth = half / zoom;
    // Depth is reversed, as the camera's is.
    const projection = mat4d.ortho(-halfWidth, halfWidth, -halfWidth, halfWidth, depth, 0);
    const clipFromWorld = mat4d.multiply(projection, mat4d.lookAt([0, 0, 0], forward, up));
    const view: View = {
      ...axes,
      eye: eye as Vec3,
      tanHalfFov: [0, 0],
      halfWidth,
      focalPx: size / (2 * halfWidth),
      near: 0,
      targetDistance: depth / 2,
      clipFromWorld: new Float32Array(clipFromWorld),
    };
    return { view, center, zoom };
  };

  const cascades = [cascade([0, 0], 1)];
  for (const slice of slicesOf(camera, scene)) {
    const inScene = overlap(boxOf(slice), scene);
    const box = inScene && overlap(boxInLight(cornersOf(inScene)), boxInLight(slice));
    if (!box) continue;
    const needed = Math.max(box.max[0] - box.min[0], box.max[1] - box.min[1]) / 2;
    const most = half * (1 - STEP / 2) / (MARGIN * needed);
    const zoom = Math.min(2 ** Math.floor(Math.log2(most)), MOST_ZOOM), step = STEP / zoom;
    if (zoom <= cascades.at(-1)!.zoom) continue;
    const [x, y] = vec3n.midpoint(box.min, box.max).map((it) =>
      Math.round(it / half / step) * step
    );
    cascades.push(cascade([x, y], zoom));
  }
  return cascades;
}

/** The corners of parts of the camera's frustum, each a shorter start of the one before. */
function slicesOf(camera: View, scene: Bounds): number[][][] {
  const { eye, right, up, forward, tanHalfFov: [tanX, tanY], targetDistance } = camera;
  const gap = vec3n.distance(eye, vec3n.min(vec3n.max(eye, scene.min), scene.max));
  const height = Math.max(Math.abs(eye[1] - scene.min[1]), diagonalOf(scene) / MOST_ZOOM / 4);
  const near = Math.max(gap, Math.min(height, NEAREST_SHARE * targetDistance));
  const far = Math.max(...cornersOf(scene).map((corner) => vec3n.distance(corner, eye)));
  const ratio = Math.max(2, (far / near) ** (1 / CASCADES));
  const rays = [[-1, -1], [-1, 1], [1, -1], [1, 1]].map(([x, y]) =>
    vec3n.addScaled(vec3n.addScaled(forward, right, x * tanX), up, y * tanY)
  );
  return Array.from({ length: CASCADES - 1 }, (_, i) => {
    const end = near * ratio ** (CASCADES - 1 - i);
    return [eye, ...rays.map((ray) => vec3n.addScaled(eye, ray, end))];
  });
}

function boxOf(points: number[][]): Bounds {
  const extreme = (pick: typeof Math.min): Vec3 =>
    [0, 1, 2].map((axis) => pick(...points.map((point) => point[axis]))) as Vec3;
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

function overlap(a: Bounds, b: Bounds): Bounds | undefined {
  const min = vec3n.max(a.min, b.min) as Vec3, max = vec3n.min(a.max, b.max) as Vec3;
  return min.every((low, axis) => low <= max[axis]) ? { min, max } : undefined;
}
