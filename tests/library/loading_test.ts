import assert from "node:assert/strict";
import { encode } from "fast-png";
import { diskIo } from "../../bake/sources/source.ts";
import { bake } from "../../mod.ts";
import { type OpenOptions, type OpenScene, openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { sourceAt } from "../../viewer/load/source_at.ts";
import { later } from "../cache/later.ts";
import { dissect } from "../bundle/dissect.ts";
import { ringObj, SAIL, Workspace } from "../cli/workspace.ts";
import { NEVER, TestServer } from "../streaming/server.ts";

/** A scene file with one instance of each source. */
function sceneOf(...sources: string[]): string {
  const assets = Object.fromEntries(sources.map((source, i) => [`a${i}`, { source }]));
  return JSON.stringify({ assets, instances: Object.keys(assets).map((asset) => ({ asset })) });
}

async function openIn(space: Workspace, name: string, options?: OpenOptions): Promise<OpenScene> {
  const plan = await planScene(space.path(name), diskIo);
  return await openScene(plan, diskIo, { cache: space.cache, threads: 1, ...options });
}

const SAIL_BUNDLE = await bake({ positions: [0, 0, 0, 2, 0, 0, 0, 3, 0], indices: [0, 1, 2] }, {
  threads: 1,
});

Deno.test("sourceAt tells heightmaps, their encodings and generators from meshes", async () => {
  const picture = (channels: number, ...data: number[]) =>
    encode({ width: 1, height: 1, channels, data: Uint8Array.from(data) });
  const pictures = {
    "gray.png": picture(1, 1),
    "dark.png": picture(3, 1, 1, 1),
    "red.png": picture(3, 200, 134, 160),
    "sea.PNG": picture(3, 1, 134, 160),
  };
  using space = new Workspace(pictures);
  for (const name of Object.keys(pictures)) {
    const [heightmap, encoding] = [space.path(name), name === "sea.PNG" ? "terrain-rgb" : "gray"];
    assert.deepEqual(await sourceAt(heightmap, diskIo), { heightmap, encoding });
  }
  assert.deepEqual(await sourceAt("asteroid", diskIo), { generator: "asteroid" });
  assert.deepEqual(await sourceAt("asteroid.obj", diskIo), { source: "asteroid.obj" });
  await assert.rejects(sourceAt("comet", diskIo), /neither a file nor a generator \(asteroid/);
});

Deno.test("openScene bakes only what is used, once, with the caller's settings on top", async () => {
  const bake = { quality: "draft", refit: false, simplifier: "uniform" };
  const assets = {
    a: { source: "a.obj", bake },
    b: { bake, source: "./a.obj" },
    c: { source: "no.obj" },
  };
  const scene = { assets, instances: [{ asset: "a" }, { asset: "b" }] };
  using space = new Workspace({ "s/a.obj": SAIL, "s/a.json": JSON.stringify(scene) });
  const plan = await planScene(space.path("s/a.json"), diskIo);
  const settings = { quality: "best", refit: undefined } as const;
  using opened = await openScene(plan, diskIo, { cache: space.cache, settings });
  assert.deepEqual([...opened.assets.keys()], ["a", "b"]);
  assert.equal(opened.assets.get("a"), opened.assets.get("b"));
  assert.deepEqual([...opened.recipes.values()], [{
    source: { source: space.path("s/a.obj") },
    settings: { ...bake, quality: "best", layout: "default", patches: undefined },
  }]);
});

Deno.test("sourceAt does not read an unchanged heightmap again, given a cache", async () => {
  const sea = encode({ width: 1, height: 1, channels: 3, data: Uint8Array.of(1, 134, 160) });
  using space = new Workspace({ "sea.png": sea });
  using _ = later(60);
  const heightmap = space.path("sea.png");
  for (const io of [diskIo, { ...diskIo, read: () => assert.fail("it is read") }]) {
    assert.deepEqual(await sourceAt(heightmap, io, space.cache), {
      heightmap,
      encoding: "terrain-rgb",
    });
  }
});

Deno.test("openScene reads only the start of a cached bundle, and can forget it", async () => {
  using space = new Workspace({ "a.obj": ringObj() });
  const baked: boolean[] = [];
  for (const forgets of [false, true, false]) {
    let isBaked = false;
    const onProgress = () => isBaked = true;
    using scene = await openIn(space, "a.obj", { onProgress, settings: { quality: "draft" } });
    baked.push(isBaked);
    const [bundle] = scene.assets.values();
    assert.equal(bundle.fetchedBytes, dissect(space.read(space.cachedBundle())).pages[1].offset);
    if (forgets) assert.equal(await scene.forget(bundle), true);
    assert.ok((await bundle.readGeometry(bundle.pages("geometry").at(-1)!)).size > 0);
  }
  assert.deepEqual(baked, [true, false, true]);
});

Deno.test("openScene forgets no bundle that is ready-made, or that is only in memory", async () => {
  const files = { "a.tess": SAIL_BUNDLE, "a.obj": SAIL, "s.json": sceneOf("a.tess", "a.obj") };
  using space = new Workspace({ ...files, cache: "a file in the way" });
  const plan = await planScene(space.path("s.json"), diskIo);
  using scene = await openScene(plan, { ...diskIo, warn() {} }, { cache: space.cache, threads: 1 });
  assert.deepEqual(await Promise.all([...scene.assets.values()].map(scene.forget)), [false, false]);
  assert.deepEqual(space.read("a.tess"), SAIL_BUNDLE);
});

Deno.test("openScene bakes models in turn, and a copy of one not at all", async () => {
  const models = { "a.obj": SAIL, "b.obj": SAIL.replace("v 2", "v 4"), "c.obj": SAIL };
  using space = new Workspace({ ...models, "s.json": sceneOf(...Object.keys(models)) });
  const turns: string[] = [];
  using _ = await openIn(space, "s.json", {
    onProgress: (_, __, model) => turns.at(-1) === model || turns.push(model),
  });
  assert.deepEqual(turns, [space.path("a.obj"), space.path("b.obj")]);
});

Deno.test("openScene asks for all its URLs before any has answered", async () => {
  await using server: TestServer = new TestServer(
    SAIL_BUNDLE,
    () => ({ wait: server.received(50) }),
  );
  const urls = Array.from({ length: 50 }, (_, i) => `${server.url}?x=${i}`);
  using space = new Workspace({ "s.json": sceneOf(...urls) });
  using scene = await openIn(space, "s.json");
  assert.deepEqual([...scene.assets.values()].map(({ name }) => name), urls);
  assert.equal(server.requests.length, 50);
});

Deno.test({
  name: "openScene gives the scene's first error, before any bake, and leaves nothing open",
  sanitizeOps: true,
  sanitizeResources: true,
  async fn() {
    await using server: TestServer = new TestServer(SAIL_BUNDLE, ({ path }) => {
      if (path.endsWith("silent")) return { wait: NEVER };
      return path.endsWith("slow") ? { status: 403, wait: server.received(3) } : { status: 404 };
    });
    const urls = ["slow", "quick", "silent"].map((query) => `${server.url}?${query}`);
    const scene = sceneOf("a.obj", "a.tess", ...urls, "bad.tess");
    const files = { "a.obj": SAIL, "a.tess": SAIL_BUNDLE, "bad.tess": "?", "s.json": scene };
    using space = new Workspace(files);
    const options = { onProgress: () => assert.fail("it bakes"), http: { silenceMs: 1e9 } };
    await assert.rejects(openIn(space, "s.json", options), /\?slow: the server answers 403/);
  },
});

Deno.test("info and render take a URL with a query, and do not show its password", async () => {
  await using server = new TestServer(SAIL_BUNDLE);
  using space = new Workspace();
  const url = `${server.url.replace("//", "//me:secret@")}?x=1`;
  const { stdout } = await space.run(`info ${url}`);
  assert.match(stdout, /^http:\/\/me@127.*a\.tess\?x=1: all \d+ pages are sound/);
  assert.equal((await space.json(`render ${url} --size 32x32`)).triangles, 1);
  assert.deepEqual(new Set(server.requests.map(({ path }) => path)), new Set(["/a.tess?x=1"]));
});
