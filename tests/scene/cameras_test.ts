import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import type { Vec3 } from "../../bundle/vector.ts";
import { type Camera, viewOf } from "../../runtime/camera.ts";
import { cameraAlong, frameBounds } from "../../runtime/scene/mod.ts";

const PATH: Camera[] = [
  { position: [0, 0, 0], target: [0, 0, -1], fov: 40 },
  { position: [4, 0, 0], target: [4, 0, -1], fov: 60 },
  { position: [4, 8, 0], target: [4, 0, -1], fov: 60 },
];

Deno.test("cameraAlong passes through each camera and stops at the ends", () => {
  const cameras = [-1, 0, 0.5, 1, 2].map((t) => cameraAlong(PATH, t));
  assert.deepEqual(cameras, [PATH[0], ...PATH, PATH[2]]);
  assert.deepEqual(cameraAlong([PATH[1]], 0.3), PATH[1]);
  assert.deepEqual(cameraAlong(PATH, 0.25), {
    position: [2, -0.5, 0],
    target: [2, 0, -1],
    fov: 50,
  });
});

Deno.test("cameraAlong rounds a corner with no jump in velocity", () => {
  const [before, after] = [-1e-7, 1e-7].map((dt) =>
    vec3n.divScalar(vec3n.subtract(cameraAlong(PATH, 0.5 + dt).position, PATH[1].position), dt)
  );
  assert.ok(vec3n.distance(before, after) < 1e-4);
});

Deno.test("cameraAlong keeps a heading where the eye passes through the target", () => {
  const path = [1, -1].map((z): Camera => ({ position: [0, 0, z], target: [0, 0, 0], fov: 50 }));
  assert.deepEqual(cameraAlong(path, 0.5).target, [0, 0, -1]);
});

Deno.test("frameBounds shows the whole box, and tightly, at any size and shape", () => {
  const shapes = [[1, 1, 1], [1, 0, 1], [0, 1, 1], [1, 1, 0], [0.1, 1, 0.1], [1, 0, 0]];
  for (const shape of shapes) {
    for (const [scale, aspect] of [[1e-6, 1.7], [1, 0.4], [1, 5], [1e7, 1]]) {
      const min = vec3n.scale([3, -5, 7], scale) as Vec3;
      const max = vec3n.addScaled(min, shape, scale) as Vec3;
      const view = viewOf(frameBounds({ min, max }, aspect), aspect, 1);
      let reach = 0;
      for (let corner = 0; corner < 8; corner++) {
        const p = [0, 1, 2].map((i) => (corner >> i & 1 ? max : min)[i] - view.eye[i]);
        const [x, y, z] = [view.right, view.up, view.forward].map((axis) => vec3n.dot(p, axis));
        assert.ok(z > view.near);
        const [tanX, tanY] = view.tanHalfFov;
        reach = Math.max(reach, Math.abs(x) / z / tanX, Math.abs(y) / z / tanY);
      }
      assert.ok(reach > 0.95 && reach < 1, `${shape} at ${scale} reaches ${reach}`);
    }
  }
});

Deno.test("frameBounds looks down more steeply on flat ground, and frames a point", () => {
  const descent = (max: Vec3) => -viewOf(frameBounds({ min: [0, 0, 0], max }, 1), 1, 1).forward[1];
  assert.ok(descent([1, 0.05, 1]) > 2 * descent([1, 1, 1]));
  assert.ok(descent([0, 0, 0]) > 0);
});
