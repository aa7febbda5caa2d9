// The cache under a size limit, killed processes and rival ones.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { trim } from "../../bake/cache/trim.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { ringObj, SAIL, tessera, Workspace } from "../cli/workspace.ts";

const KIB = 1024;
const RENDER = "render ring.obj --size 64x40 --quality draft --threads 1";
const hex = (digit: string) => digit.repeat(32);

function filesIn(space: Workspace): string[] {
  return [...Deno.readDirSync(space.cache)].filter(({ isDirectory }) => isDirectory).flatMap((
    { name },
  ) =>
    [...Deno.readDirSync(space.path(`cache/${name}`))].map((file) => `cache/${name}/${file.name}`)
  );
}

function writeAged(space: Workspace, name: string, kib: number, hours: number): void {
  const time = new Date(Date.now() - hours * 3600_000);
  space.write(name, new Uint8Array(kib * KIB));
  Deno.utimeSync(space.path(name), time, time);
}

Deno.test("trim removes the longest unused entries, and the newest one's workpiece last", async () => {
  using space = new Workspace();
  // a was baked first and used last.
  for (const [digit, baked, used] of [["a", 9, 1], ["b", 5, 5], ["c", 3, 3]] as const) {
    const entry = `cache/${hex(digit)}/${hex("0")}`;
    writeAged(space, `${entry}.tess`, 96, baked);
    writeAged(space, `${entry}.work`, 200, baked);
    writeAged(space, `${entry}.json`, 4, used);
  }
  const leftAt = async (kib: number, spared = "") => {
    await trim(space.cache, kib * KIB, space.path(`cache/${hex(spared)}/${hex("0")}`));
    return filesIn(space).map((name) => name[6] + name.at(-4)).sort().join(" ");
  };
  assert.equal(await leftAt(900), "aj at aw bj bt bw cj ct cw");
  assert.equal(await leftAt(899), "aj at aw cj ct cw");
  assert.equal(await leftAt(300, "c"), "cj ct cw");
  assert.equal(await leftAt(1, "c"), "cj ct");
});

Deno.test("trim removes abandoned temporary files, and nothing that is not the cache's", async () => {
  using space = new Workspace();
  const temporary = () => `cache/${hex("a")}/.${crypto.randomUUID()}.tmp`, abandoned = temporary();
  const kept = [temporary(), "cache/a.tess", `cache/mine/${hex("0")}.tess`, "cache/files/a.json"];
  kept.forEach((name, i) => writeAged(space, name, 8, i === 0 ? 0 : 99));
  writeAged(space, abandoned, 8, 2);
  await trim(space.cache, 1, "");
  assert.deepEqual([...kept, abandoned].filter((name) => existsSync(space.path(name))), kept);
});

Deno.test("render holds the cache to TESSERA_CACHE_MIB, and refuses a limit that is no number", async () => {
  using space = new Workspace({ "a.obj": SAIL, "ring.obj": ringObj() });
  const under = (
    limit: string,
  ) => ["env", `TESSERA_CACHE_MIB=${limit}`, Deno.execPath()];
  await space.json("render a.obj --size 64x40 --quality draft --out a.png");
  const sail = space.cachedBundle();
  assert.equal((await space.run(`${RENDER} --out a.png`, under("0.01"))).code, 0);
  assert.deepEqual(filesIn(space).map((name) => name.slice(-4)).sort(), ["json", "tess"]);
  assert.notEqual(space.cachedBundle(), sail);
  const { code, stderr } = await space.run(`${RENDER} --out a.png`, under("1GB"));
  assert.deepEqual([code, stderr], [1, 'TESSERA_CACHE_MIB must be a number above 0, not "1GB"\n']);
});

Deno.test("a process that is killed as it writes, or two that bake at once, leave sound entries", async () => {
  using space = new Workspace({ "ring.obj": ringObj(), "cache/files/keep": "" });
  const assertSound = async () => {
    for (const name of filesIn(space).filter((name) => name.endsWith(".tess"))) {
      await (await Bundle.open(memorySource(name, space.read(name)))).checkPages();
    }
  };
  // At the first sign of the bundle, and then of the manifest.
  for (const temporaries of [1, 2]) {
    const args = tessera(...`${RENDER} --out a.png`.split(" "));
    const options = { args, cwd: space.folder, env: { TESSERA_CACHE: space.cache } };
    const child = new Deno.Command(Deno.execPath(), { ...options, stderr: "null" }).spawn();
    let hasEnded = false;
    child.status.then(() => hasEnded = true);
    const written = () => filesIn(space).filter((name) => !name.startsWith("cache/files/"));
    const before = written().length;
    while (!hasEnded && written().length < before + temporaries) await new Promise(setImmediate);
    child.kill("SIGKILL");
    assert.equal((await child.status).signal, "SIGKILL");
    await assertSound();
    for (const name of written().filter((name) => name.endsWith(".json"))) {
      assert.ok(existsSync(space.path(name.replace(/json$/, "tess"))));
      Deno.removeSync(space.path(name));
    }
  }
  const rivals = await Promise.all(
    ["a", "b"].map((out) => space.run(`${RENDER} --out ${out}.png`)),
  );
  for (const { code, stderr } of rivals) assert.ok(code === 0 && !/Warning/.test(stderr), stderr);
  await assertSound();
  assert.doesNotMatch((await space.run(`${RENDER} --out c.png`)).stderr, /Baking/);
  assert.deepEqual([space.read("a.png"), space.read("b.png")], [
    space.read("c.png"),
    space.read("c.png"),
  ]);
});
