import assert from "node:assert/strict";
import { basename } from "node:path";
import { encode } from "fast-png";
import { BakeCache } from "../../bake/cache/bake_cache.ts";
import { digestOfCode } from "../../bake/cache/fingerprint.ts";
import type { BakeOptions } from "../../bake/options.ts";
import { diskIo, type SourceIo } from "../../bake/sources/source.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { Files } from "../../cli/files.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";
import { later } from "./later.ts";

const PAINTED = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 2 0 0\nv 0 3 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const pixel = (red: number) => encode({ width: 1, height: 1, data: Uint8Array.of(red, 0, 0, 255) });

/** The header stands for the whole bundle, as it holds each page's checksum. */
async function bakeIn(
  space: Workspace,
  name: string,
  options: BakeOptions = {},
  io: Omit<SourceIo, "warn"> = diskIo,
) {
  const warnings: string[] = [];
  let baked = false;
  const cache = new BakeCache(
    space.cache,
    { ...io, warn: (message) => warnings.push(message) },
    async (path) => await Bundle.open(memorySource(path, await diskIo.read(path))),
  );
  const { bundle: { header } } = await cache.get(
    { source: space.path(name) },
    { threads: 1, ...options, onProgress: () => baked = true },
  );
  return { header, baked, warnings };
}

/** Whether `name` had to be baked, and the names of the files that were read for it. */
async function readsFor(space: Workspace, name: string): Promise<[boolean, ...string[]]> {
  const reads = new Set<string>();
  const read = (path: string) => (reads.add(basename(path)), diskIo.read(path));
  return [(await bakeIn(space, name, {}, { read })).baked, ...reads];
}

function filesIn(space: Workspace, isWanted: (folder: string) => boolean): string[] {
  const [{ name: folder }] = [...Deno.readDirSync(space.cache)].filter(({ name }) =>
    isWanted(name)
  );
  const files = [...Deno.readDirSync(space.path(`cache/${folder}`))];
  return files.map(({ name }) => `cache/${folder}/${name}`).sort();
}

Deno.test("BakeCache goes by content and settings, not by name, time or threads", async () => {
  using space = new Workspace({ "a.obj": SAIL, "elsewhere/b.OBJ": SAIL });
  const first = await bakeIn(space, "a.obj");
  assert.equal(first.baked, true);
  const copy = await bakeIn(space, "elsewhere/b.OBJ", { threads: 2, quality: "standard" });
  assert.deepEqual(copy, { ...first, baked: false });
  assert.equal((await bakeIn(space, "a.obj", { refit: false })).baked, true);

  const { mtime } = Deno.statSync(space.path("a.obj"));
  space.write("a.obj", SAIL.replace("v 2", "v 4"));
  Deno.utimeSync(space.path("a.obj"), mtime!, mtime!);
  assert.notDeepEqual((await bakeIn(space, "a.obj")).header, first.header);
});

Deno.test("BakeCache follows companions as they appear and change, and repeats warnings", async () => {
  using space = new Workspace({ "old/a.obj": PAINTED, "old/a.mtl": "newmtl a\nmap_Kd a.png\n" });
  const warning = (folder: string) =>
    `Cannot read ${
      space.path(`${folder}/a.png`)
    }: there is no such file. a.mtl is read without it.`;
  const bare = await bakeIn(space, "old/a.obj");
  assert.deepEqual(bare.warnings, [warning("old")]);
  Deno.renameSync(space.path("old"), space.path("new"));
  const moved = await bakeIn(space, "new/a.obj");
  assert.deepEqual(moved, { header: bare.header, baked: false, warnings: [warning("new")] });

  const baked = [];
  for (const red of [10, 200, 10]) {
    space.write("new/a.png", pixel(red));
    const result = await bakeIn(space, "new/a.obj");
    assert.deepEqual(result.warnings, []);
    baked.push(result.baked);
  }
  assert.deepEqual(baked, [true, true, false]);
});

Deno.test("BakeCache bakes a damaged entry again, in silence", async () => {
  using space = new Workspace({ "a.obj": SAIL });
  const first = await bakeIn(space, "a.obj");
  const [manifest, bundle] = filesIn(space, (folder) => folder !== "files");
  const flip = (at: number) => (bytes: Uint8Array) => bytes.with(at, ~bytes.at(at)!);
  const basePage = 16 + new DataView(space.read(bundle).buffer).getUint32(8, true);
  const damages: [string, (bytes: Uint8Array) => Uint8Array][] = [
    [manifest, flip(-1)],
    [bundle, flip(20)],
    [bundle, flip(basePage)],
    [bundle, (bytes) => bytes.subarray(0, -1)],
  ];
  for (const [file, damage] of damages) {
    space.write(file, damage(space.read(file)));
    assert.deepEqual(await bakeIn(space, "a.obj"), first);
    assert.equal((await bakeIn(space, "a.obj")).baked, false);
  }
});

Deno.test("BakeCache reads no file that is unchanged, unless it had only just been saved", async () => {
  using space = new Workspace({ "a.obj": PAINTED, "a.mtl": "newmtl a\nKd 1 0 0\n" });
  {
    using _ = later(0);
    assert.deepEqual(await readsFor(space, "a.obj"), [true, "a.obj", "a.mtl"]);
    assert.deepEqual(await readsFor(space, "a.obj"), [false, "a.obj", "a.mtl"]);
  }
  using _ = later(60);
  assert.deepEqual(await readsFor(space, "a.obj"), [false, "a.obj", "a.mtl"]);
  assert.deepEqual(await readsFor(space, "a.obj"), [false]);

  for (const note of filesIn(space, (folder) => folder === "files")) {
    space.write(note, space.read(note).with(0, "x".charCodeAt(0)));
  }
  assert.deepEqual(await readsFor(space, "a.obj"), [false, "a.obj", "a.mtl"]);

  const { mtime } = Deno.statSync(space.path("a.mtl"));
  space.write("b.mtl", "newmtl a\nKd 0 1 0\n");
  Deno.utimeSync(space.path("b.mtl"), mtime!, mtime!);
  Deno.renameSync(space.path("b.mtl"), space.path("a.mtl"));
  assert.deepEqual(await readsFor(space, "a.obj"), [true, "a.mtl", "a.obj"]);
  assert.deepEqual(await readsFor(space, "a.obj"), [false]);
});

Deno.test("BakeCache files a bake under the bytes that it baked", async () => {
  using space = new Workspace({ "a.obj": SAIL, "b.obj": SAIL });
  const wide = SAIL.replace("v 2", "v 4");
  const readThenSave = (path: string) =>
    diskIo.read(path).finally(() => space.write("a.obj", wide));
  const first = await bakeIn(space, "a.obj", {}, { read: readThenSave });
  assert.equal(first.header.bounds.max[0], 4);
  assert.equal((await bakeIn(space, "a.obj")).baked, false);
  assert.equal((await bakeIn(space, "b.obj")).header.bounds.max[0], 2);
});

Deno.test("a companion that the cache did not have to read is still not overwritten", async () => {
  const model = { "a.obj": PAINTED, "a.mtl": "newmtl a\nmap_Kd a.png\n", "a.png": pixel(9) };
  using space = new Workspace(model);
  using _ = later(60);
  await bakeIn(space, "a.obj");
  const files = new Files();
  await files.willWrite("--out", space.path("a.png"), ".png");
  await bakeIn(space, "a.obj", {}, { ...files, read: (path) => assert.fail(`${path} is read`) });
  await assert.rejects(files.checkApart(), /--out would overwrite the input .*a\.png/);
});

Deno.test("BakeCache warns of a cache that cannot be written, and carries on", async () => {
  using space = new Workspace({ "a.obj": SAIL, "cache": "a file in the way" });
  const { header, warnings } = await bakeIn(space, "a.obj");
  assert.equal(header.sourceTriangles, 1);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^Cannot write .*a\.obj is not cached; TESSERA_CACHE/);
});

Deno.test("digestOfCode changes with modules and kernels, and with nothing else", () => {
  using space = new Workspace({ "a.ts": "1", "deep/b.wasm": "2" });
  const digests = [digestOfCode(space.folder)];
  for (const name of ["a.ts~", ".a.ts", "deep/b.wasm", "a.ts"]) {
    space.write(name, "3");
    digests.push(digestOfCode(space.folder));
  }
  assert.deepEqual(digests.map((digest) => digests.indexOf(digest)), [0, 0, 0, 3, 4]);
});

Deno.test("the commands that draw, and the library, do not import the baker or a reader", async () => {
  for (
    const entry of ["view", "render", "bench"].map((c) => `cli/commands/${c}.ts`).concat("mod.ts")
  ) {
    const reached = new Set([import.meta.resolve(`../../${entry}`)]);
    for (const url of reached) {
      const code = await Deno.readTextFile(new URL(url));
      for (
        const [, path] of code.matchAll(/^(?:import|export) (?!type )[^;]*?from "(\..*\.ts)"/gm)
      ) {
        reached.add(new URL(path, url).href);
      }
    }
    assert.ok([...reached].some((url) => url.endsWith("bake_cache.ts")));
    const heavy = /bake\/(bake\.ts|patching|revise|sources\/(mesh_file|images|generators))/;
    assert.deepEqual([...reached].filter((url) => heavy.test(url)), []);
  }
});
