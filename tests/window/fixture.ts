/** Opens a window that clears to orange, and prints each frame's state as a line of JSON. */
import { requestDevice } from "../../runtime/device.ts";
import { DRAW_DEFAULTS } from "../../runtime/draw_options.ts";
import { Controls } from "../../viewer/controls.ts";
import { hasDisplay, runWindow } from "../../viewer/window/mod.ts";

if (!hasDisplay()) {
  console.log("no display");
  Deno.exit();
}
const { device } = await requestDevice();
device.pushErrorScope("validation");
let frames = 0;
const controls = new Controls({
  camera: { position: [0, 0, 10], target: [0, 0, 0], fov: 50 },
  options: DRAW_DEFAULTS,
  sceneSize: 10,
});
await runWindow({
  device,
  title: "Fixture é",
  width: 320,
  height: 200,
  controls,
  draw(target) {
    frames++;
    const encoder = device.createCommandEncoder();
    const view = target.createView();
    encoder.beginRenderPass({
      colorAttachments: [{ view, loadOp: "clear", storeOp: "store", clearValue: [1, 0.5, 0, 1] }],
    }).end();
    device.queue.submit([encoder.finish()]);
    const { width, height, format } = target;
    console.log(JSON.stringify({ width, height, format, ...controls.camera, ...controls.options }));
  },
  wantsFrame: () => frames < 5,
  status: () => "12 triangles",
  onShown: () => frames === 1 && console.log("ready"),
});
console.log((await device.popErrorScope())?.message ?? "closed");
