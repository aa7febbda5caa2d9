/**
 * A program that opens a scene through the library, and prints the clock when its first frame is
 * done and again when its view has settled.
 */
import { createRenderer, loadScene } from "../../mod.ts";
import { requestDevice } from "../../runtime/device.ts";
import { FIELD_PICTURE } from "../field.ts";

const { device } = await requestDevice();
const usage = GPUTextureUsage.RENDER_ATTACHMENT;
const target = device.createTexture({ size: FIELD_PICTURE, format: "bgra8unorm", usage });
using scene = await loadScene(Deno.args[0]);
using renderer = await createRenderer(device, scene);
renderer.draw(target);
await device.queue.onSubmittedWorkDone();
const first = Date.now();
await renderer.settle(target);
console.log(JSON.stringify([first, Date.now()]));
