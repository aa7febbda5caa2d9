import assert from "node:assert/strict";
import type { Camera } from "../../runtime/camera.ts";
import { DRAW_DEFAULTS } from "../../runtime/draw_options.ts";
import { Controls } from "../../viewer/controls.ts";

const HOME: Camera = { position: [0, 0, 10], target: [0, 0, 0], fov: 90 };
const start = () => new Controls({ camera: HOME, options: DRAW_DEFAULTS, sceneSize: 100 });

function tap(controls: Controls, ...codes: string[]): void {
  for (const code of codes) {
    controls.handle({ type: "keydown", code });
    controls.handle({ type: "keyup", code });
  }
}

function assertPose({ camera }: Controls, position: number[], target: number[]): void {
  const rounded = (v: number[]) => v.map((x) => Math.round(x * 1e6) / 1e6 + 0);
  assert.deepEqual([rounded(camera.position), rounded(camera.target)], [position, target]);
}

Deno.test("Controls orbit the target, short of the pole", () => {
  const controls = start();
  controls.handle({ type: "drag", button: "left", dx: 0.5, dy: 0 });
  assertPose(controls, [-10, 0, 0], [0, 0, 0]);
  controls.handle({ type: "drag", button: "left", dx: 0, dy: 5 });
  assertPose(controls, [-0.01, 9.999995, 0], [0, 0, 0]);
});

Deno.test("Controls turn about the eye in fly mode", () => {
  const controls = start();
  tap(controls, "Tab");
  controls.handle({ type: "drag", button: "left", dx: 0.5, dy: 0 });
  assertPose(controls, [0, 0, 10], [10, 0, 10]);
});

Deno.test("Controls pan with the pointer, by right drag or Shift", () => {
  const controls = start();
  controls.handle({ type: "drag", button: "right", dx: 0.5, dy: 0 });
  controls.handle({ type: "keydown", code: "ShiftLeft" });
  controls.handle({ type: "drag", button: "left", dx: 0, dy: 0.25 });
  assertPose(controls, [-10, 5, 10], [-10, 5, 0]);
});

Deno.test("Controls dolly towards the target, never reach it, and reset", () => {
  const controls = start();
  controls.handle({ type: "wheel", steps: 1 });
  assertPose(controls, [0, 0, 8.5], [0, 0, 0]);
  controls.handle({ type: "wheel", steps: 1e6 });
  assertPose(controls, [0, 0, 0.001], [0, 0, 0]);
  tap(controls, "KeyR");
  assert.equal(controls.camera, HOME);
});

Deno.test("Controls fly while a key is held, and one step for a tap", () => {
  const controls = start();
  controls.handle({ type: "keydown", code: "KeyW" });
  controls.advance(1);
  controls.advance(1);
  controls.handle({ type: "keyup", code: "KeyW" });
  tap(controls, "KeyE");
  controls.advance(1);
  assertPose(controls, [0, 15, -20], [0, 15, -30]);
  const still = controls.camera;
  controls.advance(1);
  assert.equal(controls.camera, still);
});

Deno.test("Controls change each draw option by key, and close", () => {
  const controls = start();
  tap(controls, "KeyV", "KeyF", "KeyC", "Equal", "Equal", "Minus");
  controls.handle({ type: "keydown", code: "ShiftRight" });
  tap(controls, "KeyM");
  assert.deepEqual(
    controls.options,
    { tolerancePx: 1.5, metric: "edge", shading: "plain", cull: false, freeze: true },
  );
  assert.equal(controls.closed, false);
  tap(controls, "Escape");
  assert.equal(controls.closed, true);
});
