import assert from "node:assert/strict";
import { encode } from "fast-png";
import { diskIo } from "../../bake/sources/source.ts";
import { fetchBytes, openBytes } from "../../viewer/load/byte_sources.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { sourceAt } from "../../viewer/load/source_at.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";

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

Deno.test("openBytes keeps reading the file that it opened, after another takes its name", async () => {
  using space = new Workspace({ a: Uint8Array.of(1, 2, 3, 4), b: Uint8Array.of(9) });
  using resources = new DisposableStack();
  const source = await openBytes(space.path("a"), resources);
  Deno.renameSync(space.path("b"), space.path("a"));
  const parts = await Promise.all([source.read(2, 2), source.read(0, 1)]);
  assert.deepEqual(parts, [Uint8Array.of(3, 4), Uint8Array.of(1)]);
  await assert.rejects(source.read(3, 2), { name: "InputError", message: /cut short/ });
});

Deno.test("fetchBytes gives a body, or says what the server did instead", async () => {
  const testEnded = Promise.withResolvers<Response>();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    if (url.endsWith("silent")) return testEnded.promise;
    return url.endsWith("here")
      ? new Response(Uint8Array.of(1, 2))
      : new Response("", { status: 404 });
  });
  const at = (path: string) => `http://127.0.0.1:${server.addr.port}/${path}`;
  try {
    assert.deepEqual(await fetchBytes(at("here")), Uint8Array.of(1, 2));
    await assert.rejects(fetchBytes(at("gone")), {
      message: `Cannot read ${at("gone")}: the server answers 404 Not Found`,
    });
    await assert.rejects(fetchBytes(at("silent"), 50), /the server sent nothing for 0.05 s/);
  } finally {
    testEnded.resolve(new Response());
  }
});
