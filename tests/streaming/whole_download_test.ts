/** Servers that ignore Range, or do not say how large the file is. */
import assert from "node:assert/strict";
import { Bundle } from "../../bundle/bundle.ts";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { bake } from "../../mod.ts";
import { ringObj, Workspace } from "../cli/workspace.ts";
import { type Quirks, TestServer } from "./server.ts";
import { noise } from "../noise.ts";
import { assertReads, openQuickly } from "./source_fixtures.ts";

const FILE = noise(200_000);
const WHOLE: Quirks = { ignoreRange: true };
const UNSIZED: Quirks = { ignoreRange: true, headers: { "Content-Length": null } };
/** What a browser shows of an answer from another origin, unless more is exposed. */
const HIDDEN: Quirks = { headers: { "Content-Range": null, ETag: null } };

const BUNDLE = await (async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  return await bake(space.path("ring.obj"), { quality: "draft", threads: 1 });
})();
const LAST: [number, number] = [BUNDLE.length - 10, 10];

Deno.test("a whole file is downloaded once, and each read resolves as its bytes arrive", async () => {
  const rest = Promise.withResolvers<void>();
  const stall = { after: 70_000, until: rest.promise };
  await using server = new TestServer(FILE, { ...WHOLE, stall });
  using source = await openQuickly(server, { maxInFlight: 1 });
  const late = assertReads(source, FILE, [150_000, 50_000]);
  await assertReads(source, FILE, [0, 16], [60_000, 10_000]);
  rest.resolve();
  await late;
  await assertReads(source, FILE, [0, 16], [0, FILE.length]);
  assert.deepEqual([server.requests.length, source.fetchedBytes], [1, FILE.length]);
});

Deno.test("a server that stops honouring Range is downloaded once", async () => {
  for (const quirks of [WHOLE, UNSIZED, { range: [0, FILE.length] } as Quirks]) {
    await using server = new TestServer(FILE, ({ index }) => index > 0 && quirks);
    using source = await openQuickly(server, { maxInFlight: 2 });
    await assertReads(source, FILE, [199_000, 1000], [5000, 10], [9000, 10], [90_000, 10]);
    assert.ok(server.requests.length <= 3);
    assert.equal(source.fetchedBytes, 1000 + FILE.length);
  }
});

Deno.test("a download that drops starts again, also for a later read once given up", async () => {
  await using server = new TestServer(FILE, { ...WHOLE, dropAfter: 50_000 });
  using source = await openQuickly(server);
  await assert.rejects(source.read(60_000, 10), /the connection was dropped \(tried 3 times\)/);
  await assertReads(source, FILE, [40_000, 10]);
  server.quirks = ({ index }) => ({ ...WHOLE, dropAfter: 20_000 * index });
  await assertReads(source, FILE, [0, FILE.length]);
});

Deno.test("a download never joins two versions", async () => {
  for (const first of [{ ...WHOLE, dropAfter: 50_000 }, {}]) {
    await using server = new TestServer(FILE, ({ index }) => {
      if (index === 0) return first;
      server.bytes = FILE.with(12, ~FILE[12]);
      return WHOLE;
    });
    using source = await openQuickly(server);
    await assert.rejects(source.read(60_000, 10), SourceChanged);
    await assert.rejects(source.read(0, 16), SourceChanged);
  }
});

Deno.test("a bundle with no Content-Length opens before its end, by its header's size", async () => {
  const rest = Promise.withResolvers<void>();
  const stall = { after: BUNDLE.length - 5, until: rest.promise };
  await using server = new TestServer(BUNDLE, { ...UNSIZED, stall });
  using source = await openQuickly(server);
  assert.equal((await Bundle.open(source)).header.sourceTriangles, 2304);
  assert.equal(source.size, BUNDLE.length);
  rest.resolve();
  await assertReads(source, BUNDLE, LAST);
  assert.equal(server.requests.length, 1);
});

Deno.test("a body with no length that ends early was dropped, or the second time cut off", async () => {
  await using server = new TestServer(
    BUNDLE,
    ({ index }) => ({ ...UNSIZED, dropAfter: index === 0 ? 500 : undefined }),
  );
  using source = await openQuickly(server);
  await assertReads(source, BUNDLE, LAST);
  server.bytes = BUNDLE.subarray(0, -5);
  using short = await openQuickly(server);
  await assert.rejects(short.read(...LAST), /it is cut off after \d+ bytes$/);
  server.bytes = new Uint8Array();
  await assert.rejects(openQuickly(server), /it is empty$/);
});

Deno.test("a bundle that is served compressed is downloaded whole", async () => {
  for (const ignoreRange of [false, true]) {
    await using server = new TestServer(BUNDLE, { gzip: true, ignoreRange });
    using source = await openQuickly(server);
    await assertReads(source, BUNDLE, [0, BUNDLE.length]);
    assert.deepEqual(server.ranges, ["0-999", "all"]);
  }
});

Deno.test("an endless or absurd body is not downloaded", async () => {
  await using server = new TestServer(BUNDLE, { ...UNSIZED, endless: true });
  using padded = await openQuickly(server);
  await assertReads(padded, BUNDLE, [0, padded.size]);
  assert.equal(padded.size, BUNDLE.length);

  server.bytes = FILE;
  using radio = await openQuickly(server);
  await assert.rejects(Bundle.open(radio), /it is not a Tessera bundle/);

  const tooLarge = /ignores Range requests, and the file is above the 1073741824 bytes/;
  server.bytes = BUNDLE.with(11, 0xff);
  using liar = await openQuickly(server);
  await assert.rejects(Bundle.open(liar), /its header is damaged: it claims \d+ bytes/);
  server.quirks = { ...WHOLE, endless: true, headers: { "Content-Length": String(2 ** 50) } };
  await assert.rejects(async () => {
    using huge = await openQuickly(server);
    await huge.read(0, 16);
  }, tooLarge);
});

Deno.test("disposing of a source ends its download", async () => {
  await using server = new TestServer(FILE, { ...WHOLE, stall: { after: 1000 } });
  const source = await openQuickly(server);
  const read = source.read(5000, 10);
  source[Symbol.dispose]();
  await assert.rejects(read, /it is closed$/);
});

Deno.test("a bundle whose Content-Range is hidden is still read by ranges", async () => {
  for (const [headBytes, requests] of [[100, 2], [BUNDLE.length + 100, 1]]) {
    await using server = new TestServer(BUNDLE, HIDDEN);
    using source = await openQuickly(server, { headBytes });
    assert.deepEqual([source.size, server.requests.length], [BUNDLE.length, requests]);
    await assertReads(source, BUNDLE, [0, 16], [16, 200]);
    assert.equal(server.requests.length, requests);
    await assertReads(source, BUNDLE, LAST);
  }
});

Deno.test("with Content-Range hidden, a cut-off bundle is told from a replaced one", async () => {
  await using server = new TestServer(BUNDLE.subarray(0, -20), HIDDEN);
  using source = await openQuickly(server);
  await assert.rejects(source.read(...LAST), /it is cut off before byte/);
  for (const size of [100, 0]) {
    server.bytes = noise(size);
    await assert.rejects(source.read(...LAST), SourceChanged);
  }
});
