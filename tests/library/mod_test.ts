import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as tessera from "../../mod.ts";
import { bake, createRenderer, type Geometry, loadScene } from "../../mod.ts";
import { readPixels } from "../../viewer/picture.ts";
import { ringObj, SAIL, Workspace } from "../cli/workspace.ts";

const TRIANGLE = { positions: [0, 0, 0, 2, 0, 0, 0, 3, 0], indices: [0, 1, 2] };

async function ownDevice(): Promise<GPUDevice> {
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  device.pushErrorScope("validation");
  return device;
}

function ownTexture(device: GPUDevice, format: GPUTextureFormat, size: number[]): GPUTexture {
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  return device.createTexture({ size, format, usage });
}

Deno.test("mod.ts exports three functions and an error", () => {
  assert.deepEqual(Object.keys(tessera), ["InputError", "bake", "createRenderer", "loadScene"]);
});

Deno.test("bake gives the same bytes for a path, a description and arrays", async () => {
  using space = new Workspace({ "a.obj": SAIL });
  const stages: string[] = [];
  const bytes = await bake(TRIANGLE, { onProgress: (stage) => stages.push(stage) });
  assert.deepEqual([stages[0], stages.at(-1)], ["reading", "done"]);
  assert.deepEqual(await bake(pathToFileURL(space.path("a.obj"))), bytes);
  assert.deepEqual(await bake({ source: space.path("a.obj") }), bytes);
});

Deno.test("bake names what is wrong with its input", async () => {
  const faults: [object, string][] = [
    [{ indices: undefined }, "indices must be an array of numbers"],
    [{ indices: [] }, "indices must hold one or more groups of 3 numbers, but has 0"],
    [{ indices: [0, 1, 3] }, "indices[2] must be a vertex from 0 to 2, not 3"],
    [{ positions: [0, NaN, 0] }, "positions[1] must be a finite number, not NaN"],
    [{ normals: [0, 0, 1] }, "normals has 3 numbers, but positions has 9"],
    [{ colors: new Uint8Array(9).fill(255) }, "colors[0] must be from 0 to 1, not 255"],
  ];
  for (const [change, cause] of faults) {
    const message = `Cannot bake the geometry: ${cause}`;
    await assert.rejects(bake({ ...TRIANGLE, ...change } as Geometry), {
      name: "InputError",
      message,
    });
  }
  await assert.rejects(bake({ generator: "asteroid", seed: 0.5 }), /seed must be a whole number/);
  await assert.rejects(bake("a.tess"), /a.tess: it is baked already/);
  await assert.rejects(bake(TRIANGLE, { patches: 0 }), RangeError);
});

Deno.test("createRenderer draws the same colours into any of a caller's formats", async () => {
  const red = { ...TRIANGLE, colors: [0.5, 0, 0, 0.5, 0, 0, 0.5, 0, 0] };
  using space = new Workspace({ "a.tess": await bake(red) });
  using scene = await loadScene(space.path("a.tess"));
  assert.deepEqual([scene.bounds, scene.tolerancePx], [{ min: [0, 0, 0], max: [2, 3, 0] }, 1]);
  const device = await ownDevice();
  using renderer = await createRenderer(device, scene);
  const camera: tessera.Camera = { position: [0.5, 0.5, 2], target: [0.5, 0.5, 0], fov: 50 };

  const colors = [];
  for (const format of ["rgba8unorm", "bgra8unorm", "rgba8unorm-srgb"] as const) {
    const target = ownTexture(device, format, [9, 9]);
    assert.equal((await renderer.settle(target, { camera })).triangles, 1);
    const pixels = await readPixels(device, target);
    // The corner is background, and the centre is the triangle.
    colors.push([0, 40].flatMap((pixel) => {
      const rgb = [...pixels.subarray(4 * pixel, 4 * pixel + 3)];
      return format === "bgra8unorm" ? rgb.reverse() : rgb;
    }));
  }
  assert.equal(await device.popErrorScope(), null);
  const [plain] = colors;
  assert.ok(plain[2] > plain[0] && plain[3] > plain[4] + 50, `${plain}`);
  assert.ok(
    colors.every((rgb) => rgb.every((x, i) => Math.abs(x - plain[i]) <= 1)),
    colors.join(" "),
  );

  scene.close();
  await assert.rejects(createRenderer(device, scene), /the scene is closed/);
});

Deno.test("a scene with no camera is framed whole and large, however it is placed", async () => {
  const placed = { asset: "a", position: [50, 0, 9], rotation: [1, 2, 0, 3], scale: [-1, 3, 2] };
  const description = { assets: { a: { source: "ring.obj" } }, instances: [placed] };
  using space = new Workspace({ "ring.obj": ringObj(), "a.json": JSON.stringify(description) });
  using scene = await loadScene(space.path("a.json"), { cache: space.cache, patches: 200 });
  const device = await ownDevice();
  using renderer = await createRenderer(device, scene);
  for (const [width, height] of [[300, 120], [120, 300]]) {
    const target = ownTexture(device, "rgba8unorm", [width, height]);
    await renderer.settle(target);
    const pixels = new Uint32Array((await readPixels(device, target)).buffer);
    const covered = [...pixels.keys()].filter((i) => pixels[i] !== pixels[0]);
    const offCenter = (i: number) =>
      Math.max(
        Math.abs(2 * (i % width) / (width - 1) - 1),
        Math.abs(2 * Math.floor(i / width) / (height - 1) - 1),
      );
    const reach = Math.max(...covered.map(offCenter));
    assert.ok(reach > 0.88 && reach < 1, `it reaches ${reach} of the way to the border`);
  }
});
