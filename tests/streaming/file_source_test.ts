import assert from "node:assert/strict";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { openBytes } from "../../viewer/load/byte_sources.ts";
import { Workspace } from "../cli/workspace.ts";
import { noise } from "../noise.ts";
import { assertReads } from "./source_fixtures.ts";

const FILE = noise(100_000);

Deno.test("a file's reads overlap, and only tiny gaps between them are read", async () => {
  using space = new Workspace({ a: FILE });
  using resources = new DisposableStack();
  const source = await openBytes(space.path("a"), resources);
  const apart = Array.from({ length: 50 }, (_, i): [number, number] => [2000 * (49 - i), 1000]);
  await assertReads(source, FILE, ...apart, [1010, 10], [100_000, 0]);
  assert.equal(source.fetchedBytes, 50_020);
  await assert.rejects(source.read(99_999, 2), { name: "InputError", message: /has 100000 bytes/ });
});

Deno.test("a file is read on after another takes its name", async () => {
  using space = new Workspace({ a: FILE, b: Uint8Array.of(9) });
  using resources = new DisposableStack();
  const source = await openBytes(space.path("a"), resources);
  Deno.renameSync(space.path("b"), space.path("a"));
  await assertReads(source, FILE, [5000, 2], [0, 1]);
});

Deno.test("a file that is cut short gives SourceChanged, and one that is touched does not", async () => {
  using space = new Workspace({ a: FILE });
  using resources = new DisposableStack();
  const source = await openBytes(space.path("a"), resources);
  Deno.utimeSync(space.path("a"), 1000, 1000);
  await assertReads(source, FILE, [5000, 16]);
  space.write("a", FILE.subarray(0, 50));
  await assert.rejects(source.read(5000, 16), SourceChanged);
});

Deno.test("closing a file rejects its running, waiting and later reads, and its opening", async () => {
  using space = new Workspace({ a: FILE });
  const resources = new DisposableStack();
  const source = await openBytes(space.path("a"), resources);
  const reads: Promise<unknown>[] = Array.from({ length: 40 }, (_, i) => source.read(1000 * i, 10));
  await Promise.resolve();
  reads.push(openBytes(space.path("a"), resources));
  resources.dispose();
  reads.push(source.read(0, 1));
  await Promise.all(reads.map((read) => assert.rejects(read, /a: it is closed$/)));
});
