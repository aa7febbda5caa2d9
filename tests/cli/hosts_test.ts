import assert from "node:assert/strict";
import { requestDevice } from "../../runtime/device.ts";
import { GpuGuard } from "../../viewer/gpu_guard.ts";
import { summarize, type TimedFrame } from "../../viewer/time_frames.ts";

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
