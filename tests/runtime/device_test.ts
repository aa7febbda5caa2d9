import assert from "node:assert/strict";
import { requestDevice } from "../../runtime/device.ts";

Deno.test("requestDevice names the adapter and keeps to the default limits", async () => {
  const { device, adapter } = await requestDevice();
  assert.notEqual(adapter, "");
  assert.equal(device.limits.maxStorageBufferBindingSize, 128 * 2 ** 20);
  assert.equal(device.limits.maxTextureDimension2D, 8192);
  device.destroy();
});

Deno.test("requestDevice says what to install when there is no driver", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  const module = JSON.stringify(import.meta.resolve("../../runtime/device.ts"));
  const script =
    `await (await import(${module})).requestDevice().catch((e) => console.log(e + ""))`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
    env: { DENO_WEBGPU_BACKEND: "vulkan", VK_ICD_FILENAMES: "/none", VK_DRIVER_FILES: "/none" },
  }).output();
  assert.match(new TextDecoder().decode(stdout), /^InputError: .*mesa-vulkan-drivers/s);
});
