import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import { layOut } from "../../runtime/scene/placement.ts";

Deno.test("layOut centres a grid's columns and runs its rows towards -z", () => {
  const grid = layOut({ asset: "a", position: [10, 1, 5], grid: [3, 2], spacing: [2, 3] });
  assert.deepEqual(
    grid.map(({ position }) => position.join()),
    ["8,1,5", "10,1,5", "12,1,5", "8,1,2", "10,1,2", "12,1,2"],
  );
});

Deno.test("layOut turns instances uniformly, and alike for one seed", () => {
  const turn = (seed: number) => layOut({ asset: "a", grid: [100, 100], randomRotation: seed });
  assert.deepEqual(turn(0), turn(0));
  assert.notDeepEqual(turn(0)[0], turn(1)[0]);
  // Over a sphere, each coordinate is uniform on -1..1.
  for (const axis of [[1, 0, 0], [0, 1, 0], [0, 0, 1]]) {
    const quarters = [0, 0, 0, 0];
    for (const { rotation } of turn(0)) {
      assert.ok(Math.abs(Math.hypot(...rotation) - 1) < 1e-12);
      quarters[Math.floor((vec3n.transformQuat(axis, rotation)[1] + 1) * 2)]++;
    }
    assert.ok(quarters.every((count) => Math.abs(count - 2500) < 150), `${quarters}`);
  }
});

Deno.test("layOut applies a random yaw after the placement's own rotation", () => {
  const grid = layOut({ asset: "a", grid: [5, 1], rotation: [-1, 0, 0, 1], randomYaw: 3 });
  for (const { rotation } of grid) {
    assert.ok(vec3n.distance(vec3n.transformQuat([0, 0, 1], rotation), [0, 1, 0]) < 1e-12);
  }
  assert.equal(new Set(grid.map(({ rotation }) => rotation.join())).size, 5);
});
