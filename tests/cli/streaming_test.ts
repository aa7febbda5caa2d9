import assert from "node:assert/strict";
import { bake, createRenderer, loadScene } from "../../mod.ts";
import { withBadPages } from "../bundle/dissect.ts";
import { device, target } from "../runtime/stage.ts";
import { TestServer } from "../streaming/server.ts";
import { ringObj, Workspace } from "./workspace.ts";

const SMALL = "--size 320x200";
const [FIRST, SECOND] = await (async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  return [await bake(space.path("ring.obj")), await bake(space.path("ring.obj"), { patches: 50 })];
})();

const withBadLevel = (bytes: Uint8Array, level: number) =>
  withBadPages(bytes, (page) => page.kind === "geometry" && page.level === level);

/** Spoils one level of the only bundle in the cache. */
function spoilCache(space: Workspace, level: number): void {
  const path = space.cachedBundle();
  space.write(path, withBadLevel(space.read(path), level));
}

Deno.test("render draws round a bad page, and then fails with its place", async () => {
  using space = new Workspace({ "a.tess": withBadLevel(FIRST, 1) });
  const [drawn, timed] = await Promise.all([
    space.run(`render a.tess ${SMALL} --out a.png --json`),
    space.run(`bench a.tess ${SMALL} --frames 1 --json`),
  ]);
  const { saturated, failedPages } = JSON.parse(drawn.stdout);
  assert.ok(saturated > 0 && failedPages > 0 && space.read("a.png").length > 0);
  assert.match(drawn.stderr, /^Cannot read a.tess: its geometry page at byte \d+ is damaged.*\n$/);
  assert.deepEqual([drawn.code, timed.code, timed.stdout], [1, 1, ""]);
});

Deno.test("render starts over on a bundle that is replaced midway, but not for ever", async () => {
  using space = new Workspace({ "second.tess": SECOND });
  await using once = new TestServer(
    FIRST,
    ({ index }) => void (index === 1 && (once.bytes = SECOND)),
  );
  await using restless = new TestServer(FIRST, ({ range }) => {
    restless.bytes = range![0] === 0 ? FIRST : SECOND;
    return {};
  });
  const [, , given] = await Promise.all([
    space.json(`render ${once.url} ${SMALL} --out remote.png`),
    space.json(`render second.tess ${SMALL} --out local.png`),
    space.run(`render ${restless.url} ${SMALL} --json`),
  ]);
  assert.deepEqual(space.read("remote.png"), space.read("local.png"));
  assert.match(given.stderr, /^Cannot read http.*: it was replaced while it was open\n$/);
  assert.equal(given.code, 1);
});

Deno.test("render bakes again when it finds a bad page in the cache", async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  const line = `render ring.obj ${SMALL} --quality draft`, sound = await space.json(line);
  for (const level of [0, 1]) {
    spoilCache(space, level);
    assert.deepEqual(await space.json(line), sound);
  }
});

Deno.test("createRenderer warns of a bad page, and has the next load bake again", async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  const load = () => loadScene(space.path("ring.obj"), { cache: space.cache, quality: "draft" });
  (await load()).close();
  spoilCache(space, 1);
  const warnings: string[] = [], failed: boolean[] = [];
  for (let i = 0; i < 2; i++) {
    using scene = await load();
    using renderer = await createRenderer(device, scene, { onWarning: (it) => warnings.push(it) });
    failed.push((await renderer.settle(target)).failedPages > 0);
  }
  assert.deepEqual(failed, [true, false]);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /ring.obj: its geometry page/);
});

Deno.test("bench stops at the first page that does not come", async () => {
  const cameraPath = [3, 4].map((z) => ({ position: [0, 0, z], target: [0, 0, 0] }));
  await using server = new TestServer(FIRST, ({ index }) => index > 0 && { status: 404 });
  const scene = { assets: { a: { source: server.url } }, instances: [{ asset: "a" }], cameraPath };
  using space = new Workspace({ "a.json": JSON.stringify(scene) });
  const { code, stderr } = await space.run(`bench a.json ${SMALL} --frames 200`);
  assert.match(stderr, /answers 404 Not Found\n$/);
  assert.ok(code === 1 && server.requests.length < 20);
});
