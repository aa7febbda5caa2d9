// `view` as an artist runs it, in each of its hosts.

import assert from "node:assert/strict";
import { decode } from "fast-png";
import { sceneOf } from "../live/viewer.ts";
import { Chromium, HAS_CHROMIUM } from "../web/chromium.ts";
import { HAS_XVFB, Program, Xvfb } from "../window/xvfb.ts";
import { ringObj, SAIL, tessera, Workspace } from "./workspace.ts";

const SCENE = sceneOf({ a: { source: "a.obj" } });
const TWO_SAILS = `${SAIL}v -2 0 0\nf 1 3 4\n`, BROKEN = `${SAIL}f 1 2 <b>9</b>\n`;

function view(space: Workspace, flags: string): Program {
  const args = tessera(...`view scene.json --json ${flags}`.split(" "));
  const env = { TESSERA_CACHE: space.cache };
  return new Program(Deno.execPath(), { args, env, cwd: space.folder, stderr: "null" });
}

/** Takes the lines up to an error or a picture that is no draft. */
async function settled(program: Program) {
  const events = () => program.lines.map((line) => JSON.parse(line));
  const count = await program.until("an event", () => events().findIndex((it) => !it.draft) + 1);
  return program.lines.splice(0, count).map((line) => JSON.parse(line));
}

Deno.test("view --headless rewrites its picture after each save, and outlives a bad one", async () => {
  using space = new Workspace({ "scene.json": SCENE, "a.obj": SAIL });
  await using program = view(space, "--headless --size 64x40 --out a.png");
  const start = (await settled(program)).map(({ event, draft }) => [event, draft]);
  assert.deepEqual(start, [["ready", true], ["reload", false]]);
  const first = space.read("a.png");

  space.write("a.obj", BROKEN);
  const [{ message, ...error }] = await settled(program);
  assert.deepEqual(error, { event: "error", file: "a.obj" });
  assert.match(message, /^Cannot read a.obj: line 5 /);
  assert.deepEqual(space.read("a.png"), first);

  space.write("a.obj", TWO_SAILS);
  const { ms, ...reload } = (await settled(program)).at(-1);
  assert.deepEqual(reload, {
    event: "reload",
    file: "a.obj",
    draft: false,
    triangles: 2,
    out: "a.png",
  });
  assert.ok(ms > 0);
  await space.json("render scene.json --size 64x40 --out b.png");
  assert.deepEqual(space.read("a.png"), space.read("b.png"));
});

Deno.test("view --headless ends at once if there can be no first picture", async () => {
  const painted = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 2 0 0\nv 0 3 0\nvt 0 0\nf 1/1 2/1 3/1\n";
  const files = {
    "bad.obj": BROKEN,
    "a.obj": painted,
    "a.mtl": "newmtl a\nmap_Kd a.png",
    "a.png": "kept",
  };
  using space = new Workspace(files);
  const [bad, clash] = await Promise.all([
    space.run("view bad.obj --headless --size 64x40"),
    space.run("view a.obj --headless --size 64x40 --out a.png"),
  ]);
  assert.deepEqual([bad.code, clash.code], [1, 2]);
  assert.match(bad.stderr, /Cannot read bad.obj: line 5 .*\n$/);
  assert.match(clash.stderr, /--out would overwrite the input a.png\n$/);
  assert.equal(new TextDecoder().decode(space.read("a.png")), "kept");
});

Deno.test(
  "view shows a save in its window, and an error in its title",
  { ignore: !HAS_XVFB },
  async () => {
    using space = new Workspace({ "a.obj": SAIL });
    await using x = await Xvfb.start();
    const args = tessera("view", space.path("a.obj"), "--size", "320x200", "--json");
    await using program = x.deno(args, { TESSERA_CACHE: space.cache });
    const id = await x.focus(program);
    const titled = (text: RegExp) =>
      program.until(`${text}`, async () => text.test(await x.xdotool(`getwindowname ${id}`)));
    await x.xdotool("key v");
    space.write("a.obj", BROKEN);
    await titled(/Tessera \| Cannot read .*a.obj: line 5 .* 1 triangles/);
    space.write("a.obj", TWO_SAILS);
    await titled(/^(?!.*Cannot).* 2 triangles.*shading plain/);
  },
);

Deno.test(
  "view serves a page where there is a display but no GLFW",
  { ignore: !HAS_XVFB },
  async () => {
    using space = new Workspace({ "a.obj": SAIL });
    await using x = await Xvfb.start();
    const env = { TESSERA_CACHE: space.cache, TESSERA_GLFW: space.path("none.so") };
    await using program = x.deno(tessera("view", space.path("a.obj"), "--json"), env);
    const [{ url }] = await settled(program);
    assert.match(url, /^http:\/\/127.0.0.1:\d+\/$/);
    assert.equal((await (await fetch(`${url}tessera.json`)).json()).scene.bundles.length, 1);
  },
);

Deno.test(
  "view --serve has a page follow saves, and show errors",
  { ignore: !HAS_CHROMIUM },
  async () => {
    using space = new Workspace({ "scene.json": SCENE, "a.obj": SAIL });
    await using program = view(space, "--port 0 --size 240x160 --out a.png");
    const [{ url }] = await settled(program);
    await using browser = await Chromium.launch();
    await using tab = await browser.open(url);
    await tab.shows(decode(space.read("a.png")));

    space.write("a.obj", BROKEN);
    await settled(program);
    await tab.text("#errors", /a.obj: line 5 .*<b>9</);
    await tab.shows(decode(space.read("a.png")));

    space.write("a.obj", ringObj());
    await settled(program);
    await tab.shows(decode(space.read("a.png")));
    await tab.text("#errors", /^$/);
  },
);
