/** Orbit and fly controls for any host. Keys are named as `KeyboardEvent.code` names them. */
import { vec3n } from "wgpu-matrix";
import { diagonalOf, type Vec3 } from "../bundle/vector.ts";
import { type Camera, viewOf } from "../runtime/camera.ts";
import { checkedOptions, type DrawOptions, METRICS, SHADINGS } from "../runtime/draw_options.ts";
import { cameraOf } from "../runtime/scene/default_camera.ts";
import { type Scene, sceneBounds } from "../runtime/scene/scene.ts";

/** The controls, as help text. */
export const CONTROLS_HELP = `\
drag                 orbit, or look around in fly mode
right drag           pan (also middle drag, or Shift and drag)
wheel                move closer or further
W A S D, Q E         fly; Q is down, E is up, and Shift is faster
Tab                  switch between orbit and fly mode
V, M                 next shading, next metric (with Shift, the previous)
- and =              lower and raise the tolerance
F                    freeze the selection, to look at it from elsewhere
C                    culling on or off
R                    reset the camera
Esc                  close`;

/** What a host reports. A drag is in window heights, right and down; wheel steps are forward. */
export type InputEvent =
  | { type: "keydown" | "keyup"; code: string }
  | { type: "drag"; button: "left" | "middle" | "right"; dx: number; dy: number }
  | { type: "wheel"; steps: number };

/** How a scene asks to be seen. */
export interface Start {
  camera: Camera;
  /** Whether that only frames the scene, which names no camera. */
  isFramed?: boolean;
  options: DrawOptions;
  /** The diagonal of the scene's box, which sets the speed of flight. */
  sceneSize: number;
}

/** A scene's start in a picture of this width over height. What is `given` wins over the scene. */
export function startOf(scene: Scene, aspect: number, given: Partial<DrawOptions>): Start {
  return {
    camera: cameraOf(scene, aspect),
    isFramed: !scene.camera,
    options: checkedOptions(given, scene.tolerancePx),
    sceneSize: diagonalOf(sceneBounds(scene)),
  };
}

/** Right, up and forward. */
const FLY_KEYS = new Map<string, Vec3>([
  ["KeyD", [1, 0, 0]],
  ["KeyA", [-1, 0, 0]],
  ["KeyE", [0, 1, 0]],
  ["KeyQ", [0, -1, 0]],
  ["KeyW", [0, 0, 1]],
  ["KeyS", [0, 0, -1]],
]);
const TOLERANCES_PX = [0.125, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
const SCENE_SIZES_PER_SECOND = 0.15;
const SHIFT_SPEEDUP = 4;
const DISTANCE_PER_WHEEL_STEP = 0.85;
const DISTANCE_RANGE_IN_SCENE_SIZES = [1e-5, 1e3];
/** Short of the poles, where the heading would be lost. */
const MAX_PITCH = Math.PI / 2 - 1e-3;

/** Turns input into a camera and draw options. Both are replaced, never changed in place. */
export class Controls {
  camera: Camera;
  options: DrawOptions;
  /** What a drag turns about: the target, or the eye. */
  mode: "orbit" | "fly" = "orbit";
  /** Whether the user has asked to close. */
  closed = false;
  #start: Start;
  readonly #held = new Set<string>();
  /** Pressed since the last `advance`, so that a tap within one slow frame still moves. */
  readonly #tapped = new Set<string>();

  constructor(start: Start) {
    this.camera = start.camera;
    this.options = start.options;
    this.#start = start;
  }

  /** The view that an edited scene would get: this one, but for what the edit itself changes. */
  viewAfter(
    { camera, isFramed, options: { tolerancePx } }: Start,
  ): Pick<Start, "camera" | "options"> {
    const before = this.#start;
    const isSameCamera = !before.isFramed &&
      JSON.stringify(camera) === JSON.stringify(before.camera);
    const isSameTolerance = tolerancePx === before.options.tolerancePx;
    return {
      camera: isFramed || isSameCamera ? this.camera : camera,
      options: isSameTolerance ? this.options : { ...this.options, tolerancePx },
    };
  }

  /** Goes over to an edited scene. */
  follow(start: Start): void {
    Object.assign(this, this.viewAfter(start));
    this.#start = start;
  }

  /** Applies one event. Hosts leave out a held key's repeats. */
  handle(event: InputEvent): void {
    switch (event.type) {
      case "keydown":
        this.#held.add(event.code);
        this.#tapped.add(event.code);
        return this.#press(event.code);
      case "keyup":
        return void this.#held.delete(event.code);
      case "wheel":
        return this.#dolly(event.steps);
      case "drag":
        if (event.button === "left" && !this.#shift) return this.#turn(event.dx, event.dy);
        return this.#pan(event.dx, event.dy);
    }
  }

  /** Flies for `seconds` along the keys that are down. Call it once a frame. */
  advance(seconds: number): void {
    let [x, y, z] = [0, 0, 0];
    for (const [code, [dx, dy, dz]] of FLY_KEYS) {
      if (this.#held.has(code) || this.#tapped.has(code)) [x, y, z] = [x + dx, y + dy, z + dz];
    }
    this.#tapped.clear();
    if (x === 0 && y === 0 && z === 0) return;
    const { right, forward } = viewOf(this.camera, 1, 1);
    const heading = vec3n.addScaled(vec3n.addScaled([0, y, 0], right, x), forward, z);
    const speed = this.#sceneSize * SCENE_SIZES_PER_SECOND * (this.#shift ? SHIFT_SPEEDUP : 1);
    this.#move(vec3n.scale(heading, speed * seconds / Math.hypot(x, y, z)));
  }

  get #shift(): boolean {
    return this.#held.has("ShiftLeft") || this.#held.has("ShiftRight");
  }

  get #sceneSize(): number {
    const { sceneSize, camera } = this.#start;
    return sceneSize || vec3n.distance(camera.position, camera.target);
  }

  get #distance(): number {
    return vec3n.distance(this.camera.position, this.camera.target);
  }

  #press(code: string): void {
    const { shading, metric, tolerancePx, freeze, cull } = this.options;
    const set = (change: Partial<DrawOptions>) => this.options = { ...this.options, ...change };
    const next = <T>(all: readonly T[], now: T) =>
      all.at((all.indexOf(now) + (this.#shift ? -1 : 1)) % all.length);
    if (code === "KeyV") set({ shading: next(SHADINGS, shading) });
    else if (code === "KeyM") set({ metric: next(METRICS, metric) });
    else if (code === "KeyF") set({ freeze: !freeze });
    else if (code === "KeyC") set({ cull: !cull });
    else if (code === "Minus" || code === "NumpadSubtract") {
      set({ tolerancePx: TOLERANCES_PX.findLast((px) => px < tolerancePx) ?? tolerancePx });
    } else if (code === "Equal" || code === "NumpadAdd") {
      set({ tolerancePx: TOLERANCES_PX.find((px) => px > tolerancePx) ?? tolerancePx });
    } else if (code === "Tab") this.mode = this.mode === "orbit" ? "fly" : "orbit";
    else if (code === "KeyR") this.camera = this.#start.camera;
    else if (code === "Escape") this.closed = true;
  }

  #turn(dx: number, dy: number): void {
    const { position, target, fov } = this.camera;
    const { right, forward } = viewOf(this.camera, 1, 1);
    const radiansPerHeight = this.mode === "orbit" ? Math.PI : 2 * fov * Math.PI / 180;
    const yaw = Math.atan2(right[2], right[0]) + dx * radiansPerHeight;
    const pitchNow = Math.atan2(forward[1], Math.hypot(forward[0], forward[2]));
    const pitch = clamp(pitchNow - dy * radiansPerHeight, -MAX_PITCH, MAX_PITCH);
    const level = Math.cos(pitch);
    const turned = [level * Math.sin(yaw), Math.sin(pitch), -level * Math.cos(yaw)];
    this.camera = this.mode === "orbit"
      ? { position: vec3n.addScaled(target, turned, -this.#distance) as Vec3, target, fov }
      : { position, target: vec3n.addScaled(position, turned, this.#distance) as Vec3, fov };
  }

  /** What lies at the target's depth stays under the pointer. */
  #pan(dx: number, dy: number): void {
    const { right, up, tanHalfFov } = viewOf(this.camera, 1, 1);
    const height = 2 * tanHalfFov[1] * this.#distance;
    this.#move(vec3n.addScaled(vec3n.scale(right, -dx * height), up, dy * height));
  }

  #dolly(steps: number): void {
    const now = this.#distance;
    const [least, most] = DISTANCE_RANGE_IN_SCENE_SIZES.map((sizes) => sizes * this.#sceneSize);
    const wanted = now * DISTANCE_PER_WHEEL_STEP ** steps;
    const distance = clamp(wanted, Math.min(least, now), Math.max(most, now));
    const position = vec3n.lerp(this.camera.target, this.camera.position, distance / now) as Vec3;
    this.camera = { ...this.camera, position };
  }

  #move(offset: number[]): void {
    this.camera = {
      position: vec3n.add(this.camera.position, offset) as Vec3,
      target: vec3n.add(this.camera.target, offset) as Vec3,
      fov: this.camera.fov,
    };
  }
}

function clamp(x: number, least: number, most: number): number {
  return Math.min(Math.max(x, least), most);
}
