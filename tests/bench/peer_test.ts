import assert from "node:assert/strict";
import { SphereGeometry } from "three";
import { vec3n } from "wgpu-matrix";
import type { Mesh } from "../../bake/mesh.ts";
import { createField } from "../../bench/field.ts";
import { Surface } from "../../bench/hausdorff.ts";
import { createPeer } from "../../bench/peer.ts";
import type { Camera } from "../../runtime/camera.ts";
import { requestDevice } from "../../runtime/device.ts";
import { layOut } from "../../runtime/scene/placement.ts";

Deno.test("createField centres each model on its cell, at a diagonal of 2", () => {
  const { instances } = createField("a", { min: [10, 0, 0], max: [12, 4, 4] });
  assert.equal(instances.length, 400);
  for (const [index, cell] of [[0, [-19, 0, 0]], [399, [19, 0, -38]]] as const) {
    const { position, rotation, scale } = instances[index];
    assert.deepEqual(scale, [1 / 3, 1 / 3, 1 / 3]);
    const center = vec3n.transformQuat(vec3n.multiply([11, 2, 2], scale), rotation);
    assert.ok(vec3n.distance(vec3n.add(position, center), [...cell]) < 1e-12);
  }
});

Deno.test("Surface.distanceTo is the larger of the two one-sided distances", () => {
  const indices = Uint32Array.of(0, 1, 2);
  const [small, large] = [1, 4].map((x) =>
    new Surface({ positions: Float32Array.of(0, 0, 0, x, 0, 0, 0, 1, 0), indices })
  );
  assert.deepEqual([small.distanceTo(large), large.distanceTo(small)], [3, 3]);
});

Deno.test("createPeer culls, coarsens with tolerance, and follows the camera", async () => {
  const sphere = new SphereGeometry(1, 8, 5);
  const mesh: Mesh = {
    origin: [0, 1, 0],
    positions: sphere.attributes.position.array,
    normals: sphere.attributes.normal.array,
    indices: Uint32Array.from(sphere.index.array),
    materials: [{ color: [1, 1, 1] }],
  };
  const { device } = await requestDevice();
  device.pushErrorScope("validation");
  const instances = layOut({ asset: "a", grid: [2, 1], spacing: 100 });
  const peer = await createPeer(device, mesh, instances, 16, 16);
  const facing = (x: number): Camera => ({ position: [x, 0, 5], target: [x, 0, 0], fov: 50 });
  /** Whether the sphere covers a pixel above the centre, and one below. */
  const covered = async () => {
    const pixels = await peer.readPixels();
    return [4, 12].map((y) => pixels[4 * (16 * y + 8)] !== pixels[0]);
  };

  for (const x of [-50, 50]) {
    assert.deepEqual(peer.draw(facing(x), 1e-6), { triangles: 64 });
    assert.deepEqual(await covered(), [true, false]);
  }
  const { triangles } = peer.draw(facing(50), 100);
  assert.ok(triangles > 0 && triangles <= 16, `${triangles}`);
  assert.deepEqual(peer.draw(facing(0), 1), { triangles: 0 });
  assert.deepEqual(await covered(), [false, false]);
  assert.ok(peer.chainBytes > 0 && peer.chainBytes < mesh.indices.byteLength);
  peer.dispose();
  assert.equal(await device.popErrorScope(), null);
});
