import assert from "node:assert/strict";
import { requestDevice } from "../../runtime/device.ts";
import { dumpMesh } from "../../viewer/dump_mesh.ts";
import { GpuGuard } from "../../viewer/gpu_guard.ts";
import { summarize, type TimedFrame } from "../../viewer/time_frames.ts";
import { Workspace } from "./workspace.ts";

Deno.test("GpuGuard turns an error that WebGPU reports aside into a rejection", async () => {
  const { device } = await requestDevice();
  const guard = new GpuGuard(device);
  assert.equal(await guard.run(() => Promise.resolve(7)), 7);
  const tooLarge = { size: 2 * device.limits.maxBufferSize, usage: GPUBufferUsage.STORAGE };
  await assert.rejects(guard.run(() => Promise.resolve(device.createBuffer(tooLarge))), {
    name: "InputError",
    message: /^Cannot draw: the GPU refused its work \(.*size.*\)$/,
  });
  device.destroy();
});

Deno.test("GpuGuard ends work that waits on a lost device", async () => {
  const { device } = await requestDevice();
  const waiting = new GpuGuard(device).run(() => new Promise(() => {}));
  device.destroy();
  await assert.rejects(waiting, { name: "InputError", message: /the GPU was lost/ });
});

Deno.test("dumpMesh writes doubles far from the origin, where floats would merge vertices", async () => {
  using space = new Workspace();
  const positions = Float32Array.of(0.125, 0, 0, 0.25, 0, 0, 0, 1, 0);
  const indices = Uint32Array.of(0, 1, 2);
  await dumpMesh(space.path("a.ply"), { view: { eye: [5e7, 0, 0] }, positions, indices });
  const bytes = space.read("a.ply");
  const start = bytes.length - 9 * 8 - 13;
  assert.match(new TextDecoder().decode(bytes.subarray(0, start)), /double x\n.*end_header\n$/s);
  const written = new Float64Array(bytes.slice(start, -13).buffer);
  assert.deepEqual([...written], [5e7 + 0.125, 0, 0, 5e7 + 0.25, 0, 0, 5e7, 1, 0]);
});

Deno.test("summarize adds timestamps to the CPU's time, and otherwise takes the wall clock", () => {
  const counts = { patches: 1, saturated: 0, dropped: 0, residentBytes: 0, fetchedBytes: 0 };
  const frames = [3, 1, 2].map((n): TimedFrame => ({
    ...counts,
    triangles: n,
    cpuMs: n,
    wallMs: 50 * n,
  }));
  assert.deepEqual(summarize(frames).frameMs, { median: 100, p95: 150 });
  assert.equal(summarize(frames).gpuMs, null);
  const stamped = summarize(frames.map((frame) => ({ ...frame, gpuMs: { select: 10, draw: 20 } })));
  assert.deepEqual(stamped.frameMs, { median: 32, p95: 33 });
  assert.deepEqual([stamped.cpuMs, stamped.triangles], [2, 2]);
});
