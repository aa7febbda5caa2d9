import assert from "node:assert/strict";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { decode } from "fast-png";
import { diskIo } from "../../bake/sources/source.ts";
import { SHADINGS } from "../../runtime/draw_options.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { stepsOf } from "../../runtime/weights.ts";
import { Controls, type InputEvent, startOf } from "../../viewer/controls.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { serve } from "../../viewer/web/serve.ts";
import { Workspace } from "../cli/workspace.ts";
import { litFiles } from "../light/lit_files.ts";
import { Chromium, HAS_CHROMIUM, MOST_UNLIKE, unlikeShare } from "./chromium.ts";
import { damagedRing, headless, openRing, RING, sceneWith } from "./scenes.ts";

const start = (port = 0) => serve({ title: "<b>ring</b>", port, given: {} });

/** Counts frames, and keeps the device where a test can reach it. */
const SPY = `
  const { configure, getCurrentTexture } = GPUCanvasContext.prototype;
  Object.assign(GPUCanvasContext.prototype, {
    configure(options) { window.device = options.device; return configure.call(this, options); },
    getCurrentTexture() { window.drawn = (window.drawn ?? 0) + 1; return getCurrentTexture.call(this); },
  });`;

Deno.test("the page in Chromium", { ignore: !HAS_CHROMIUM }, async (t) => {
  await using browser = await Chromium.launch();
  for (const [name, step] of Object.entries(STEPS)) await t.step(name, () => step(browser));
});

const STEPS: Record<string, (browser: Chromium) => Promise<void>> = {
  async "draws what the headless renderer draws, and only after a change"(browser) {
    await using host = await start();
    const scene = sceneWith(await openRing()), expected = await headless(scene);
    await host.useScene(scene);
    await using tab = await browser.open(host.url, { script: SPY });
    await tab.shows(expected);
    assert.equal(await tab.text("#triangles"), expected.triangles.toLocaleString("en"));
    assert.equal(await tab.text("#title"), "<b>ring</b>");
    await tab.text("#frame-time", /^[\d.]+ ms$/);
    await tab.text("#memory", /^[\d.]+ MiB$/);
    const coarse = await headless(scene, { tolerancePx: 4 });
    assert.ok(unlikeShare(await tab.picture(), coarse) > MOST_UNLIKE);

    const drawn = await tab.page.evaluate("drawn");
    await tab.page.waitForTimeout(300);
    assert.equal(await tab.page.evaluate("drawn"), drawn);

    for (const shading of SHADINGS.slice(1)) {
      await tab.page.keyboard.press("v");
      await tab.shows(await headless(scene, { shading }));
    }
    assert.equal(await tab.page.textContent("#errors"), "");
    await tab.page.evaluate("device.destroy()");
    await tab.text("#message", /GPU was lost/);
  },

  async "draws shadows, cut-outs and a panorama as the headless renderer does"(browser) {
    using space = new Workspace(litFiles());
    const plan = await planScene(space.path("lit.json"), diskIo);
    using scene = await openScene(plan, diskIo, { cache: space.cache, threads: 1 });
    const expected = await headless(scene);
    await using host = await start();
    await host.useScene(scene);
    await using tab = await browser.open(host.url);
    await tab.shows(expected);
    const lights = scene.rig!.lights.map((light) => ({ ...light, shadows: false }));
    const shadowless = await headless({ ...scene, rig: { ...scene.rig!, lights } });
    assert.ok(unlikeShare(await tab.picture(), shadowless) > MOST_UNLIKE);
  },

  async "draws with the scene's weights, and with new ones"(browser) {
    await using host = await start();
    const ring = await openRing(), strict = sceneWith(ring);
    const instances = strict.instances.map((instance) => ({ ...instance, maxWeight: 6 }));
    await host.useScene({ ...strict, instances });
    await using tab = await browser.open(host.url);
    await tab.shows(await headless(strict));
    const steps = new Uint8Array(ring.header.patches).fill(stepsOf(8));
    await host.useScene({ ...strict, instances, weights: new Map([[ring, steps]]) });
    await tab.shows(await headless(strict, { tolerancePx: 6 }));
  },

  async "follows edits, shows errors, and outlives its server"(browser) {
    await using servers = new AsyncDisposableStack();
    const host = servers.use(await start());
    await using tab = await browser.open(host.url);
    const bake = { model: "a/ring.obj", isRefining: false, stage: "maps", fraction: 0.5 };
    host.showStatus({ errors: [], bakes: [bake] });
    await tab.text("#bakes", /^Baking ring.obj: maps \(50%\)$/);
    const ring = await openRing();
    await host.useScene(sceneWith(ring));
    await tab.shows(await headless(sceneWith(ring)));

    const requests = tab.requests.length, edited = sceneWith(ring, { scale: [1, 1, -1] });
    edited.instances[0].position = [0, -0.4, -0.5];
    const expected = await headless(edited);
    await host.useScene(edited);
    await tab.shows(expected);
    assert.deepEqual(tab.requests.slice(requests), []);

    host.showStatus({ errors: ["Cannot read <i>a.json</i>: line 3"], bakes: [] });
    await tab.text("#errors", /^Cannot read <i>a.json<\/i>: line 3$/);
    host.showStatus({ errors: [], bakes: [] });
    await host.useShaders({ ...SHADERS, lighting: `\n\nnonsense\n${SHADERS.lighting}` });
    await tab.text("#errors", /^Cannot compile shaders\/lighting.wgsl: line 3: /);
    await tab.shows(expected);
    const shaders = { ...SHADERS, draw: SHADERS.draw.replace("texels[1].rgb", "$&.bgr") };
    const blue = await headless(edited, { shaders });
    assert.ok(unlikeShare(blue, expected) > MOST_UNLIKE);
    await host.useShaders(shaders);
    await tab.shows(blue);
    await tab.text("#errors", /^$/);

    await tab.page.mouse.move(40, 100);
    await tab.page.mouse.wheel(0, 200);
    const controls = new Controls(startOf(edited, 1.5, {}));
    controls.handle({ type: "wheel", steps: -2 });
    await servers.disposeAsync();
    await tab.page.waitForSelector("#offline");
    await using next = await start(Number(new URL(host.url).port));
    const back = sceneWith(await openRing());
    await next.useScene(back);
    await tab.page.waitForSelector("#offline", { state: "hidden" });
    await tab.shows(await headless(back, { camera: controls.camera }));
    assert.equal(await tab.page.textContent("#errors"), "");
  },

  async "shows a damaged bundle's error, but not a superseded one's"(browser) {
    await using host = await start();
    await host.useScene({ ...sceneWith(await openRing(await damagedRing())), tolerancePx: 0.01 });
    await using tab = await browser.open(host.url);
    await tab.text("#errors", /^Cannot read bundles\/ring-\w+\.tess: its geometry page .* damaged/);

    // The next bundle hangs, and another takes its place meanwhile.
    const stuck = await openRing(), asked = Promise.withResolvers<void>();
    const never = Promise.withResolvers<Uint8Array>();
    stuck.source.read = () => (asked.resolve(), never.promise);
    await host.useScene(sceneWith(stuck));
    await asked.promise;
    await tab.text("#errors", /^$/);
    await tab.page.evaluate(`window.shown = 0; new MutationObserver(() => shown++)
      .observe(document.getElementById("errors"), { childList: true })`);
    const last = sceneWith(await openRing(), { scale: 0.5 });
    await host.useScene(last);
    await tab.shows(await headless(last));
    never.reject(new Error("closed"));
    assert.equal(await tab.page.evaluate("shown"), 0);
  },

  async "takes mouse, touch, keys and panel, at the display's resolution"(browser) {
    await using host = await start();
    const scene = sceneWith(await openRing());
    await host.useScene(scene);
    const options = { viewport: { width: 120, height: 100 }, deviceScaleFactor: 2, hasTouch: true };
    await using tab = await browser.open(host.url, options);
    const { page, page: { mouse, keyboard } } = tab, twin = new Controls(startOf(scene, 1, {}));
    const showsAfter = async (...events: InputEvent[]) => {
      for (const event of events) twin.handle(event);
      const { width, height } = page.viewportSize()!;
      const view = { ...twin.options, camera: twin.camera };
      await tab.shows(await headless(scene, view, [2 * width, 2 * height]));
    };
    const focused = () => page.evaluate("document.activeElement.tagName");
    await showsAfter();
    await keyboard.press("Tab");
    await keyboard.press("Tab");
    assert.equal(await focused(), "SUMMARY");

    await mouse.move(20, 70);
    await mouse.down();
    await mouse.move(45, 80);
    await mouse.up();
    await showsAfter({ type: "drag", button: "left", dx: 0.25, dy: 0.1 });
    const touches = await page.context().newCDPSession(page);
    for (const [type, ...xs] of [["touchStart", 20, 100], ["touchMove", 20, 60], ["touchEnd"]]) {
      const touchPoints = xs.map((x, id) => ({ x: Number(x), y: 80, id }));
      await touches.send("Input.dispatchTouchEvent", { type: type as "touchEnd", touchPoints });
    }
    await showsAfter(
      { type: "drag", button: "right", dx: -0.2, dy: 0 },
      { type: "wheel", steps: -4.25 },
    );

    // Were the key still held, the page would never settle.
    await keyboard.down("w");
    await page.evaluate("dispatchEvent(new Event('blur'))");
    await tab.picture();
    for (const key of ["r", "Tab", "=", "m"]) await keyboard.press(key);
    await page.setViewportSize({ width: 200, height: 150 });
    await showsAfter(
      ...["KeyR", "Equal", "KeyM"].map((code) => ({ type: "keydown" as const, code })),
    );
    const values = () =>
      Promise.all(["#mode", "#tolerance", "#metric"].map((id) => page.inputValue(id)));
    assert.deepEqual(await values(), ["fly", "1.5", "iso"]);
    await keyboard.press("Escape");
    await keyboard.press("Tab");
    assert.equal(await focused(), "SUMMARY");

    await keyboard.press("Enter");
    await page.selectOption("#shading", "levels");
    for (const typed of ["5", "-1"]) {
      await page.fill("#tolerance", "");
      await keyboard.type(`${typed}m\n`);
    }
    twin.options = { ...twin.options, tolerancePx: 5, shading: "levels" };
    await showsAfter();
    assert.deepEqual(await values(), ["fly", "5", "iso"]);
  },

  async "runs exported, from a sub-folder of a server that ignores Range"(browser) {
    using space = new Workspace({ "ring.tess": RING });
    await space.json("export ring.tess --out www/sub --shading levels");
    await space.json("render ring.tess --out a.png --shading levels --size 240x160");
    const types: Record<string, string> = { ".js": "text/javascript", ".css": "text/css" };
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      ({ url }) => {
        const path = new URL(url).pathname.replace(/\/$/, "/index.html");
        const headers = { "Content-Type": types[extname(path)] ?? "text/html" };
        return new Response(space.read(`www${path}`) as BodyInit, { headers });
      },
    );
    const url = `http://127.0.0.1:${server.addr.port}/sub/`;
    await using tab = await browser.open(url);
    await tab.shows(decode(space.read("a.png")));
    assert.deepEqual(tab.requests.filter((request) => !request.startsWith(url)), []);

    space.write("www/sub/tessera.json", `{ "version": 2 }`);
    await tab.page.reload();
    await tab.text("#message", /^Cannot read tessera.json: it has version 2/);
    await tab.page.goto(pathToFileURL(space.path("www/sub/index.html")).href);
    await tab.text("#message", /needs a web server/);
  },

  async "says so when there is no WebGPU, or no adapter"(browser) {
    await using host = await start();
    const lacks = {
      "delete Navigator.prototype.gpu": /needs WebGPU, which this browser does not have/,
      "navigator.gpu.requestAdapter = async () => null": /found no graphics adapter/,
    };
    for (const [script, message] of Object.entries(lacks)) {
      await using tab = await browser.open(host.url, { script });
      await tab.text("#message", message);
      assert.ok(await tab.page.isVisible("#message"));
    }
  },
};
