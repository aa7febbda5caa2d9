import assert from "node:assert/strict";
import { encode } from "fast-png";
import { bakeCached } from "../../bake/cache/bake_cached.ts";
import { digestOfCode } from "../../bake/cache/fingerprint.ts";
import type { BakeOptions } from "../../bake/options.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";

const PAINTED = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 2 0 0\nv 0 3 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const pixel = (red: number) => encode({ width: 1, height: 1, data: Uint8Array.of(red, 0, 0, 255) });

async function bakeIn(space: Workspace, name: string, options: BakeOptions = {}) {
  const warnings: string[] = [];
  let baked = false;
  const bytes = await bakeCached(
    { source: space.path(name) },
    { threads: 1, ...options, onProgress: () => baked = true },
    { read: diskIo.read, warn: (message) => warnings.push(message) },
    space.cache,
  );
  return { bytes, baked, warnings };
}

Deno.test("bakeCached goes by content and settings, not by name, time or threads", async () => {
  using space = new Workspace({ "a.obj": SAIL, "elsewhere/b.OBJ": SAIL });
  const first = await bakeIn(space, "a.obj");
  assert.equal(first.baked, true);
  const copy = await bakeIn(space, "elsewhere/b.OBJ", { threads: 2, quality: "standard" });
  assert.deepEqual(copy, { ...first, baked: false });
  assert.equal((await bakeIn(space, "a.obj", { refit: false })).baked, true);

  const { mtime } = Deno.statSync(space.path("a.obj"));
  space.write("a.obj", SAIL.replace("v 2", "v 4"));
  Deno.utimeSync(space.path("a.obj"), mtime!, mtime!);
  assert.notDeepEqual((await bakeIn(space, "a.obj")).bytes, first.bytes);
});

Deno.test("bakeCached follows companions as they appear and change, and repeats warnings", async () => {
  using space = new Workspace({ "old/a.obj": PAINTED, "old/a.mtl": "newmtl a\nmap_Kd a.png\n" });
  const warning = (folder: string) =>
    `Cannot read ${
      space.path(`${folder}/a.png`)
    }: there is no such file. a.mtl is read without it.`;
  const bare = await bakeIn(space, "old/a.obj");
  assert.deepEqual(bare.warnings, [warning("old")]);
  Deno.renameSync(space.path("old"), space.path("new"));
  const moved = await bakeIn(space, "new/a.obj");
  assert.deepEqual(moved, { bytes: bare.bytes, baked: false, warnings: [warning("new")] });

  const baked = [];
  for (const red of [10, 200, 10]) {
    space.write("new/a.png", pixel(red));
    const result = await bakeIn(space, "new/a.obj");
    assert.deepEqual(result.warnings, []);
    baked.push(result.baked);
  }
  assert.deepEqual(baked, [true, true, false]);
});

Deno.test("bakeCached bakes a damaged entry again, in silence", async () => {
  using space = new Workspace({ "a.obj": SAIL });
  const first = await bakeIn(space, "a.obj");
  const [key] = Deno.readDirSync(space.cache);
  const entry = [...Deno.readDirSync(space.path(`cache/${key.name}`))];
  assert.equal(entry.length, 2);
  for (const { name } of entry) {
    const file = `cache/${key.name}/${name}`;
    space.write(file, space.read(file).with(-1, ~space.read(file).at(-1)!));
    assert.deepEqual(await bakeIn(space, "a.obj"), first);
    assert.equal((await bakeIn(space, "a.obj")).baked, false);
  }
});

Deno.test("bakeCached warns of a cache that cannot be written, and carries on", async () => {
  using space = new Workspace({ "a.obj": SAIL, "cache": "a file in the way" });
  const { bytes, warnings } = await bakeIn(space, "a.obj");
  assert.equal(new TextDecoder().decode(bytes.subarray(0, 4)), "TESS");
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
    assert.ok([...reached].some((url) => url.endsWith("bake_cached.ts")));
    const heavy = /bake\/(bake\.ts|patching|workers|sources\/(mesh_file|images|generators))/;
    assert.deepEqual([...reached].filter((url) => heavy.test(url)), []);
  }
});
