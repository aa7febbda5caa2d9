/** Each command, from an installed package, and so under the permissions that it is given there. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { ringObj, SAIL, type Workspace } from "../cli/workspace.ts";
import { TestServer } from "../streaming/server.ts";
import { Chromium, HAS_CHROMIUM } from "../web/chromium.ts";
import { HAS_XVFB, Program, Xvfb } from "../window/xvfb.ts";
import { packedModels } from "./models.ts";

const SMALL = "--size 240x160";

/** Runs a program that must succeed, and gives its output. */
export async function must(space: Workspace, program: string[], line = ""): Promise<string> {
  const { code, stdout, stderr } = await space.start([...program, ...line.match(/\S+/g) ?? []]);
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}

/** The two commands that every kind of install is tried with. They must draw what a checkout does. */
export async function tryDrawing(space: Workspace, tessera: string[]): Promise<void> {
  space.write("ring.obj", ringObj());
  await must(space, tessera, `render ring.obj ${SMALL} --out a.png`);
  await must(space, tessera, `view ring.obj ${SMALL}`);
  await space.json(`render ring.obj ${SMALL} --out checkout.png`);
  assert.deepEqual(space.read("a.png"), space.read("checkout.png"));
  assert.deepEqual(space.read("ring.view.png"), space.read("checkout.png"));
}

/** `folder` is the package's, and `program` its `tessera`. */
export async function tryEveryCommand(
  t: Deno.TestContext,
  space: Workspace,
  folder: string,
  program: string,
): Promise<void> {
  const json = async (line: string) => JSON.parse(await must(space, [program], `${line} --json`));
  const live = (flags: string, env = {}) =>
    new Program(program, {
      args: `view live.obj ${SMALL} --json ${flags}`.trim().split(" "),
      cwd: space.folder,
      env: { TESSERA_CACHE: space.cache, ...env },
      stderr: "null",
    });
  const settled = (view: Program, from = 0) =>
    view.until(
      "an event",
      () => view.lines.slice(from).map((line) => JSON.parse(line)).find((it) => !it.draft),
    );

  await t.step("render and view", () => tryDrawing(space, [program]));

  await t.step("a second run finds its bake, until the baker's code is another", async () => {
    const bakes = async () =>
      /Baking/.test((await space.start([program, "render", "ring.obj", "--json"])).stderr);
    assert.equal(await bakes(), false);
    const path = join(folder, "dist/bake/bake.js"), code = await Deno.readTextFile(path);
    await Deno.writeTextFile(path, `${code};`);
    assert.equal(await bakes().finally(() => Deno.writeTextFile(path, code)), true);
  });

  await t.step("bake, info and bench, and a bundle at a URL", async () => {
    const { patches } = await json("bake ring.obj --out ring.tess");
    await using server = new TestServer(space.read("ring.tess"));
    assert.equal((await json(`info ${server.url}`)).patches, patches);
    await json(`render ${server.url} ${SMALL} --out url.png`);
    assert.deepEqual(space.read("url.png"), space.read("a.png"));
    assert.ok((await json(`bench ${server.url} ${SMALL} --frames 2`)).triangles > 0);
    assert.equal((await json(`export ${server.url} --out far`)).bundles, 1);
  });

  await t.step("simplify, remesh, mask and compare", async () => {
    assert.equal((await json("simplify ring.obj --triangles 500 --out few.glb")).triangles, 500);
    const car = join(folder, "scenes/samples/car.glb");
    assert.ok(
      (await json(`remesh ${car} --vertices 800 --texture-size 256 --out car.glb`)).triangles > 0,
    );
    assert.ok((await json("compare ring.obj few.glb --out error.png")).hausdorff > 0);
    await json("mask a.png --out mask.png");
    assert.ok((await json("compare a.png mask.png")).rmse > 0);
  });

  await t.step("compressed models, and every kind of picture", async () => {
    for (const [name, content] of Object.entries(await packedModels())) space.write(name, content);
    for (const model of ["webp.glb", "jpeg.glb"]) {
      await json(`render ${model} --size 9x9 --out red.png`);
      const { data, channels } = decode(space.read("red.png"));
      const [red, green] = data.subarray(40 * channels);
      assert.ok(red > 2 * green, `${model} is drawn with red ${red} and green ${green}`);
    }
    const { code, stderr } = await space.start([
      program,
      ..."render pictures.json --size 9x9 --json".split(" "),
    ]);
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stderr, /Warning: (?!opaque.exr is 8x8)/);
  });

  await t.step("export writes what a checkout does", async () => {
    await json("export ring.tess --out site");
    await space.json("export ring.tess --out own");
    for (const name of ["index.html", "tessera.js", "tessera_worker.js", "tessera_licenses.txt"]) {
      assert.deepEqual(space.read(`site/${name}`), space.read(`own/${name}`), name);
    }
  });

  await t.step("view --headless follows a save, and ends on a signal", async () => {
    space.write("live.obj", SAIL);
    const view = live("--headless --out live.png");
    {
      await using _ = view;
      assert.equal((await settled(view)).triangles, 1);
      const seen = view.lines.length;
      space.write("live.obj", `${SAIL}v -2 0 0\nf 1 3 4\n`);
      assert.equal((await settled(view, seen)).triangles, 2);
    }
    assert.equal(view.code, 0);
  });

  await t.step("view --serve", async () => {
    await using view = live("--port 0 --out live.png");
    const { url } = await settled(view);
    assert.deepEqual(await (await fetch(`${url}tessera.js`)).bytes(), space.read("own/tessera.js"));
    if (!HAS_CHROMIUM) return;
    await using browser = await Chromium.launch();
    await using tab = await browser.open(url);
    await tab.shows(decode(space.read("live.png")));
  });

  await t.step({
    name: "view opens a window",
    ignore: !HAS_XVFB,
    async fn(): Promise<void> {
      await using x = await Xvfb.start();
      await using view = live("", {
        DISPLAY: x.display,
        WAYLAND_DISPLAY: "",
        XDG_SESSION_TYPE: "x11",
      });
      const id = await x.focus(view);
      await view.until(
        "a frame",
        async () => / 2 triangles/.test(await x.xdotool(`getwindowname ${id}`)),
      );
      await x.xdotool("key Escape");
      assert.equal(await view.exit(), 0);
    },
  });

  await t.step("mistakes, and a missing driver, get one message", async () => {
    const typo = await space.start([program, "rendr"]);
    assert.deepEqual([typo.code, typo.stderr], [
      2,
      'There is no command "rendr"; did you mean "render"?\n',
    ]);
    if (Deno.build.os !== "linux") return;
    const bare = [
      "env",
      "DENO_WEBGPU_BACKEND=vulkan",
      "VK_DRIVER_FILES=/none",
      "VK_ICD_FILENAMES=/none",
    ];
    const { code, stderr } = await space.start([...bare, program, "view", "ring.obj"]);
    assert.equal(code, 1);
    assert.match(stderr, /^Cannot draw: no WebGPU adapter.*\n.*sudo apt-get install mesa-vulkan/);
  });
}
