import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { encode } from "fast-png";
import { trackGpuMemory } from "../../bench/live/gpu_memory.ts";
import { checkoutShaders } from "../../viewer/live/shader_files.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";
import { dissect } from "../bundle/dissect.ts";
import { assetOf, device, shareChanged } from "../runtime/stage.ts";
import { meshOf, moved, rock, torus } from "../shapes.ts";
import { TestServer } from "../streaming/server.ts";
import { until } from "../until.ts";
import { CAMERA, objOf, sceneOf, Viewer } from "./viewer.ts";

const ROCK = rock(12), RING = objOf(torus(24, 12));
const swollen = (by: number) =>
  objOf(moved(ROCK, ([x, y, z]) => [x, y + by * Math.max(y - 0.8, 0), z]));
const DRAFT = { quality: "draft" };
const pixel = (...rgb: number[]) =>
  encode({ width: 1, height: 1, data: Uint8Array.of(...rgb, 255) });

/** Tiles lie elsewhere in the atlas, which can round a channel the other way. */
async function assertAsRendered(viewer: Viewer): Promise<void> {
  assert.equal(shareChanged(viewer.pixels, await viewer.rendered(), 1), 0);
}

function cached(space: Workspace, extension: string): string[] {
  return [...Deno.readDirSync(space.cache)].flatMap(({ name }) =>
    [...Deno.readDirSync(space.path(`cache/${name}`))].map((file) => `cache/${name}/${file.name}`)
  ).filter((name) => name.endsWith(extension));
}

Deno.test("LiveScene shows drafts, then finals, and then does the least for each edit", async () => {
  const assets = { a: { source: "a.obj" }, b: { source: "b.obj" } };
  using space = new Workspace({
    "scene.json": sceneOf(assets),
    "a.obj": swollen(0),
    "b.obj": RING,
  });
  using viewer = await Viewer.start(space);
  const events = await viewer.settled();
  assert.deepEqual([events[0], events.at(-1)], ["ready scene.json draft", "reload scene.json"]);
  await assertAsRendered(viewer);

  const { renderer } = viewer.host.screen, bundles = new Map(viewer.scene.assets);
  const swapped = sceneOf({ b: assets.b, a: assets.a }, { tolerance: 2 });
  assert.deepEqual(await viewer.save("scene.json", swapped), ["reload scene.json"]);
  assert.deepEqual([...viewer.stages], []);
  assert.equal(viewer.host.screen.renderer, renderer);
  await assertAsRendered(viewer);

  const before = viewer.pixels;
  assert.deepEqual(await viewer.save("a.obj", swollen(1)), ["reload a.obj"]);
  assert.deepEqual([...viewer.stages].filter((it) => !/^a.obj (?!patches)/.test(it)), []);
  assert.equal(viewer.scene.assets.get("b"), bundles.get("b"));
  const fresh = await viewer.rendered();
  assert.ok(shareChanged(viewer.pixels, fresh, 40) < shareChanged(before, fresh, 40) / 3);

  // Only the last revision is kept, and it serves the next start and the next edit.
  await viewer.save("a.obj", swollen(2));
  await until("the first revision to go", () => cached(space, ".tess").length === 3);
  using again = await Viewer.start(space);
  viewer[Symbol.dispose]();
  assert.deepEqual([await again.settled(), [...again.stages]], [["ready scene.json"], []]);
  assert.deepEqual(await again.save("a.obj", swollen(3)), ["reload a.obj"]);
  assert.ok(!again.stages.has("a.obj patches"));

  assert.deepEqual(await again.save("a.obj", RING.replace("v ", "v  ")), [
    "reload a.obj draft",
    "reload a.obj",
  ]);
  await assertAsRendered(again);
});

Deno.test("LiveScene follows materials and textures, those that were missing too", async () => {
  using space = new Workspace({
    "scene.json": sceneOf({ a: { source: "a.obj", bake: DRAFT } }),
    "a.obj": "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 2 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n",
  });
  using viewer = await Viewer.start(space);
  await viewer.settled();
  const edits: [string, string | Uint8Array][] = [
    ["a.mtl", "newmtl a\nKd 1 0.5 0.2\nmap_Kd maps/a.png\n"],
    ["maps/a.png", pixel(0, 255, 0)],
    ["maps/a.png", pixel(0, 0, 255)],
  ];
  for (const [name, content] of edits) {
    const before = viewer.pixels;
    assert.deepEqual(await viewer.save(name, content), [`reload ${name.split("/").at(-1)}`]);
    assert.ok(shareChanged(viewer.pixels, before, 40) > 0.02, name);
    assert.ok(!viewer.stages.has("a.obj patches"));
  }
  await assertAsRendered(viewer);
});

Deno.test("LiveScene follows lights and a panorama, and bakes nothing for them", async () => {
  const assets = { a: { source: "a.obj", bake: DRAFT } };
  using space = new Workspace({ "scene.json": sceneOf(assets), "a.obj": RING });
  using viewer = await Viewer.start(space);
  await viewer.settled();
  const lights = [{ type: "spot", position: [3, 3, 0], target: [0, 0, 0] }];
  const lit = sceneOf(assets, { lights, environment: "sky.png" });
  assert.deepEqual(await viewer.save("scene.json", lit), ["error scene.json"]);
  assert.match(viewer.status.errors[0], /sky\.png: there is no such file/);
  for (const sky of [[0, 90, 200], [200, 90, 0]]) {
    const data = Uint8Array.of(...sky, 255, ...sky, 255);
    const events = await viewer.save("sky.png", encode({ width: 2, height: 1, data }));
    assert.deepEqual([events, [...viewer.stages]], [["reload sky.png"], []]);
    assert.ok(sky.every((byte, c) => Math.abs(viewer.pixels[c] - byte) <= 1));
    await assertAsRendered(viewer);
  }
});

Deno.test("LiveScene keeps the camera, unless the scene's own is edited", async () => {
  const assets = { a: { source: "a.obj", bake: DRAFT } };
  const framed = sceneOf(assets, { camera: undefined });
  using space = new Workspace({ "scene.json": framed, "a.obj": SAIL });
  using viewer = await Viewer.start(space);
  await viewer.settled();
  const { controls } = viewer.host.screen, { camera } = controls;
  await viewer.save("a.obj", SAIL.replace("v 2", "v 9"));
  assert.equal(controls.camera, camera);
  await viewer.save("scene.json", sceneOf(assets));
  assert.deepEqual(controls.camera.position, CAMERA.position);
  controls.handle({ type: "wheel", steps: 2 });
  controls.handle({ type: "keydown", code: "Equal" });
  const { camera: moved, options } = controls;
  await viewer.save("scene.json", `${sceneOf(assets)} // a remark`);
  assert.deepEqual([controls.camera, controls.options], [moved, options]);
});

Deno.test("LiveScene keeps the last good picture, and each error until its file is mended", async () => {
  const scene = sceneOf({ a: { source: "a.obj", bake: DRAFT } });
  using space = new Workspace({ "scene.json": scene, "a.obj": SAIL });
  cpSync(checkoutShaders()!, space.path("shaders"), { recursive: true });
  using viewer = await Viewer.start(space, { shaders: space.path("shaders") });
  await viewer.settled();
  const good = viewer.pixels, textOf = (name: string) => Deno.readTextFileSync(space.path(name));
  const [lighting, draw, records] = ["lighting", "draw", "records"].map((name) =>
    `shaders/${name}.wgsl`
  );
  const line = textOf(lighting).split("\n").length;
  const breakages: [string, string, RegExp][] = [
    ["a.obj", `${SAIL}f 1 2 9\n`, /a.obj: line 5 uses vertex 9/],
    ["scene.json", scene.replace('"source"', '"sorce"'), /scene.json: line 4: /],
    ["scene.json", scene.replace("a.obj", "b.obj"), /b.obj: there is no such file/],
    [
      lighting,
      `${textOf(lighting)}fn f() { g(); }`,
      RegExp(`lighting.wgsl: line ${line}: .*\`g\``),
    ],
    [draw, textOf(draw).replace("fn wireFragment", "fn wire"), /draw.wgsl: .*wireFragment/],
    [records, textOf(records).replace("struct Look {", "$& more: vec4f,"), /layout of Look; start/],
  ];
  for (const [name, broken, message] of breakages) {
    const sound = textOf(name), file = name.split("/").at(-1);
    assert.deepEqual(await viewer.save(name, broken), [`error ${file}`]);
    assert.match(viewer.status.errors.join("\n"), message);
    assert.deepEqual(viewer.pixels, good);
    // Another file's save is shown, and mends nothing.
    const [other, content] = name === "a.obj" ? ["scene.json", scene] : ["a.obj", SAIL];
    assert.deepEqual(await viewer.save(other, content), [`reload ${other}`]);
    assert.deepEqual([viewer.pixels, viewer.status.errors.length], [good, 1]);
    assert.deepEqual(await viewer.save(name, sound), [`reload ${file}`]);
    assert.deepEqual([viewer.pixels, viewer.status.errors], [good, []]);
  }

  await viewer.save(
    lighting,
    textOf(lighting).replace("arriving = lights[i].color", "arriving = vec3f(0, 1, 0)"),
  );
  const green = viewer.pixels;
  assert.ok(shareChanged(green, good, 40) > 0.02);
  assert.deepEqual([...viewer.stages], []);
  await viewer.save("a.obj", `${SAIL}# the same, with a new renderer`);
  assert.deepEqual(viewer.pixels, green);
});

Deno.test("LiveScene ends on the right picture after a burst, a slow export and a deletion", async () => {
  using space = new Workspace({
    "scene.json": sceneOf({ a: { source: "a.obj", bake: DRAFT } }),
    "a.obj": SAIL,
  });
  using viewer = await Viewer.start(space);
  const endsRight = async () => {
    const right = await viewer.rendered();
    await until(
      "the right picture",
      () => shareChanged(viewer.pixels, right, 1) === 0 && viewer.status.errors.length === 0,
    );
  };
  for (let i = 0; i < 8; i++) {
    space.write("a.obj", objOf(torus(20 + i, 12)));
    await delay(10 * i);
  }
  await endsRight();

  // It closes the file after each part, so each looks like a save.
  const text = swollen(0), part = Math.ceil(text.length / 5);
  for (let at = 0; at < text.length; at += part) {
    Deno.writeTextFileSync(space.path("a.obj"), text.slice(at, at + part), { append: at > 0 });
    await delay(100);
  }
  await endsRight();

  Deno.removeSync(space.path("a.obj"));
  await until("an error", () => /a.obj: there is no such file/.test(viewer.status.errors[0]));
  space.write("a.obj", RING);
  await endsRight();
});

Deno.test("LiveScene cancels a bake for a newer save, and shows a save while another refines", async () => {
  const slow = { source: "slow.obj", bake: { quality: "best", layout: "paper" } };
  const scene = sceneOf({ a: { source: "a.obj", bake: DRAFT }, slow });
  using space = new Workspace({ "scene.json": scene, "a.obj": SAIL, "slow.obj": objOf(rock(6)) });
  using viewer = await Viewer.start(space);
  await until("the slow bake", () => viewer.stages.has("refining slow.obj levels"));
  space.write("a.obj", RING);
  await until("the save", () => viewer.events.some(({ file }) => file.endsWith("a.obj")));
  assert.ok(viewer.status.bakes.some(({ isRefining }) => isRefining));

  space.write("slow.obj", "broken");
  await until("the error", () => viewer.status.errors.length > 0);
  assert.deepEqual(viewer.status.bakes, []);
  assert.ok(![...viewer.stages].includes("refining slow.obj pages"));
});

Deno.test("LiveScene follows a bundle's file, and a server's bundle when it is replaced", async () => {
  const [first, second] = await Promise.all(
    [30, 50].map((patches) => assetOf(meshOf(rock(40)), { patches })),
  );
  await using server = new TestServer(first.bytes);
  const scene = sceneOf({ a: { source: "a.tess" }, b: { source: server.url } }, {
    tolerance: 1000,
  });
  using space = new Workspace({ "scene.json": scene, "a.tess": first.bytes });
  using viewer = await Viewer.start(space);
  await viewer.settled();
  const patches = () => [...viewer.scene.assets.values()].map(({ header }) => header.patches);
  const half = second.bytes.subarray(0, second.bytes.length / 4);
  assert.deepEqual(await viewer.save("a.tess", half), ["error a.tess"]);
  assert.match(viewer.status.errors[0], /a.tess: it is cut off/);
  assert.deepEqual(await viewer.save("a.tess", second.bytes), ["reload a.tess"]);
  assert.deepEqual(patches(), [50, 30]);

  server.bytes = second.bytes;
  space.write("scene.json", scene.replace("1000", "1"));
  await until("the new bundle", () => patches()[1] === 50);
});

Deno.test("LiveScene bakes a damaged entry again, and does without a damaged workpiece", async () => {
  const scene = sceneOf({ a: { source: "a.obj", bake: DRAFT } });
  using space = new Workspace({ "scene.json": scene, "a.obj": swollen(0) });
  const damage = async (extension: string, at: (bytes: Uint8Array) => number) => {
    const name = await until(extension, () => cached(space, extension)[0]),
      bytes = space.read(name);
    space.write(name, bytes.with(at(bytes), ~bytes[at(bytes)]));
  };
  {
    using _ = await Viewer.start(space);
    await until("the workpiece", () => cached(space, ".work")[0]);
  }
  for (const level of [0, 1]) {
    await damage(
      ".tess",
      (bytes) =>
        dissect(bytes).pages.find(({ page }) => page.kind === "geometry" && page.level === level)!
          .offset,
    );
    using viewer = await Viewer.start(space);
    const right = await viewer.rendered();
    await until("the right picture", () => shareChanged(viewer.pixels, right, 1) === 0);
    assert.ok(viewer.events.every(({ event }) => event !== "error"));
  }
  await damage(".work", (bytes) => bytes.length >> 1);
  using viewer = await Viewer.start(space);
  await viewer.settled();
  await viewer.save("a.obj", swollen(1));
  assert.ok(viewer.stages.has("a.obj patches"));
  await assertAsRendered(viewer);
});

Deno.test("LiveScene gives back the GPU's memory and its files, and needs no cache", async () => {
  const assets = { a: { source: "a.obj", bake: DRAFT } }, gpuBytes = trackGpuMemory(device);
  using space = new Workspace({ "scene.json": sceneOf(assets), "a.obj": SAIL, "file": "" });
  for (const cache of [space.cache, space.path("file")]) {
    using viewer = await Viewer.start(space, { cache });
    await viewer.settled();
    const held = [];
    for (let i = 0; i < 4; i++) {
      await viewer.save("a.obj", `${SAIL}# ${i}`);
      await viewer.save("scene.json", `${sceneOf(assets)} // ${i}`);
      held.push(gpuBytes());
    }
    assert.equal(new Set(held).size, 1);
  }
  assert.equal(gpuBytes(), 0);
});
