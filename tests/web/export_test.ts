import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { type Manifest, panoramaUrl } from "../../viewer/web/manifest.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";
import { litFiles } from "../light/lit_files.ts";
import { damagedRing, RING } from "./scenes.ts";

const textOf = (space: Workspace, name: string) => new TextDecoder().decode(space.read(name));
const manifestOf = (space: Workspace): Manifest => JSON.parse(textOf(space, "site/tessera.json"));
const filesIn = (space: Workspace, folder: string) =>
  [...Deno.readDirSync(space.path(folder))].filter(({ isFile }) => isFile).map(({ name }) => name);

Deno.test("export writes a site with the flags and the licences, and no paths", async () => {
  using space = new Workspace({ "ring.tess": RING });
  const flags = "--out site --shading wire --tolerance 2 --budget 64";
  const figures = await space.json(`export ${space.path("ring.tess")} ${flags}`);
  const { scene, ...settings } = manifestOf(space);
  assert.deepEqual(settings, {
    version: 1,
    title: "ring.tess",
    given: { tolerancePx: 2, shading: "wire", cull: true },
    budgetMiB: 64,
  });
  assert.deepEqual(space.read(`site/${scene!.bundles[0]}`), RING);
  assert.equal(figures.bundles, 1);
  let bytes = RING.length;
  for (const name of filesIn(space, "site")) {
    assert.doesNotMatch(textOf(space, `site/${name}`), /tessera-\w+\/|\/npm\/|file:\/\/\//, name);
    if (!name.startsWith(".")) bytes += space.read(`site/${name}`).length;
  }
  assert.equal(figures.bytes, bytes);
  for (const name of ["crc-32", "fflate", "webgpu-utils", "wgpu-matrix", "wgsl_reflect"]) {
    const notice = new RegExp(`^${name} [\\d.]+ \\(.+\\)\\n\\n[^]{500}`, "m");
    assert.match(textOf(space, "site/tessera_licenses.txt"), notice);
  }
});

Deno.test("export writes a scene's lights and its panorama", async () => {
  using space = new Workspace(litFiles());
  await space.json("export lit.json --out site");
  const { lights, environment: { panorama } } = manifestOf(space).scene!.rig!;
  assert.deepEqual(lights.map(({ type }) => type), ["directional", "spot"]);
  assert.equal(space.read(`site/${panoramaUrl(panorama!)}`).length, 4 * 32 * 16);
});

Deno.test("export replaces its own files, and keeps the user's and its inputs", async () => {
  const mine = { "site/notes.txt": "mine", "site/bundles/mine.tess": "mine" };
  using space = new Workspace({ "ring.tess": RING, "sail.obj": SAIL, ...mine });
  await space.json("export ring.tess --out site");
  const [ring] = manifestOf(space).scene!.bundles;
  await space.json("export sail.obj --out site");
  const [sail] = manifestOf(space).scene!.bundles;
  assert.ok(!existsSync(space.path(`site/${ring}`)));

  const assets = { ring: { source: "ring.tess" }, unused: { source: `site/${sail}` } };
  space.write("scene.json", JSON.stringify({ assets, instances: [{ asset: "ring" }] }));
  await space.json("export scene.json --out site");
  const kept = filesIn(space, "site/bundles").map((name) => `bundles/${name}`);
  assert.deepEqual(kept.sort(), ["bundles/mine.tess", ring, sail]);
  assert.equal(textOf(space, "site/notes.txt"), "mine");

  space.write("site/tessera.css", "/* mine now */");
  const { code, stderr } = await space.run("export sail.obj --out site");
  assert.equal(code, 1);
  assert.match(stderr, /^Cannot write site\/tessera.css: it is not from an export, or was changed/);
  assert.equal(manifestOf(space).title, "scene.json");
});

Deno.test("export refuses a foreign page, a damaged bundle and a file for a folder", async () => {
  using space = new Workspace({ "bad.tess": await damagedRing(), "home/index.html": "mine" });
  const refusals: [string, number, RegExp][] = [
    ["bad.tess --out home", 1, /^Cannot write home\/index.html: it is not from an export.*\n$/],
    ["bad.tess --out site", 1, /^Cannot read bad.tess: its geometry page .* is damaged.*\n$/],
    ["bad.tess --out bad.tess", 1, /^Cannot write .*bad.tess is not a folder\n$/],
    ["bad.tess", 2, /^export needs --out DIR\n$/],
  ];
  for (const [line, expected, message] of refusals) {
    const { code, stderr } = await space.run(`export ${line}`);
    assert.match(stderr, message);
    assert.equal(code, expected);
  }
  assert.deepEqual(filesIn(space, "home"), ["index.html"]);
  assert.equal(textOf(space, "home/index.html"), "mine");
  assert.ok(!existsSync(space.path("site")));
});

Deno.test("export bakes again what is damaged in the cache", async () => {
  using space = new Workspace({ "sail.obj": SAIL });
  await space.json("export sail.obj --out site");
  const before = manifestOf(space), bytes = space.read(space.cachedBundle());
  bytes[bytes.length - 1] ^= 0xff;
  space.write(space.cachedBundle(), bytes);
  await space.json("export sail.obj --out site");
  assert.deepEqual(manifestOf(space), before);
});
