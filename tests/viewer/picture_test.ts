import { decode } from "fast-png";
import assert from "node:assert/strict";
import { requestDevice } from "../../runtime/device.ts";
import { createTarget, readPixels, writePng } from "../../viewer/picture.ts";

const { device } = await requestDevice();
const PIXELS = Uint8Array.from({ length: 3 * 2 * 4 }, (_, i) => i * 10);

Deno.test("readPixels drops the padding between rows", async () => {
  const usage = GPUTextureUsage.COPY_DST | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [3, 2], format: "rgba8unorm", usage });
  device.queue.writeTexture({ texture }, PIXELS, { bytesPerRow: 12 }, [3, 2]);
  assert.deepEqual(await readPixels(device, texture), PIXELS);
});

Deno.test("createTarget can be drawn into and read back", async () => {
  const target = createTarget(device, 1, 1);
  const encoder = device.createCommandEncoder();
  encoder.beginRenderPass({
    colorAttachments: [
      { view: target.createView(), loadOp: "clear", storeOp: "store", clearValue: [1, 0.2, 0, 1] },
    ],
  }).end();
  device.queue.submit([encoder.finish()]);
  assert.deepEqual(await readPixels(device, target), Uint8Array.of(255, 51, 0, 255));
});

Deno.test("createTarget gives the device's limit when a size is past it", () => {
  assert.throws(() => createTarget(device, 8193, 10), {
    name: "InputError",
    message: "Cannot draw at 8193x10: this device takes 1 to 8192 whole pixels a side",
  });
});

Deno.test("writePng keeps every pixel", async () => {
  const path = Deno.makeTempFileSync({ suffix: ".png" });
  await writePng(path, 3, 2, PIXELS);
  const { width, height, data } = decode(Deno.readFileSync(path));
  Deno.removeSync(path);
  assert.deepEqual([width, height, ...data], [3, 2, ...PIXELS]);
});
