import assert from "node:assert/strict";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { HttpSource } from "../../runtime/sources/http_source.ts";
import { NEVER, type Quirks, TestServer } from "./server.ts";
import { noise } from "../noise.ts";
import { assertReads, openQuickly, QUICK } from "./source_fixtures.ts";

const FILE = noise(200_000);
/** Too far apart to be merged. */
const SCATTERED = Array.from({ length: 20 }, (_, i): [number, number] => [5000 * (20 - i), 10]);

Deno.test("HttpSource opens in one request, and fetches only what that did not bring", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server);
  assert.equal(source.size, FILE.length);
  await assertReads(source, FILE, [0, 16], [16, 500], [5000, 0]);
  assert.deepEqual(server.ranges, ["0-999"]);
  await assertReads(source, FILE, [900, 300]);
  assert.deepEqual(server.ranges, ["0-999", "1000-1199"]);
  assert.equal(source.fetchedBytes, 1200);
  await assert.rejects(source.read(199_999, 2), /it has 200000 bytes/);
});

Deno.test("HttpSource sends no header that needs a preflight, and reuses its connection", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server);
  for (const range of SCATTERED) await assertReads(source, FILE, range);
  const platforms = /^(accept.*|host|user-agent|cache-control|pragma)$/;
  const ours = server.requests.flatMap(({ headers }) => [...headers.keys()]);
  assert.deepEqual(new Set(ours.filter((name) => !platforms.test(name))), new Set(["range"]));
  assert.ok(new Set(server.requests.map(({ connection }) => connection)).size < 10);
});

Deno.test("HttpSource asks the server for bytes that are read again", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server);
  await assertReads(source, FILE, [0, 16], [900, 300]);
  server.bytes = noise(FILE.length, 2);
  await assertReads(source, server.bytes, [0, 16], [900, 300]);
});

Deno.test("HttpSource merges near reads, and limits its requests in the order asked", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server, { maxInFlight: 1 });
  await assertReads(source, FILE, [9000, 100], [2000, 3000], [9150, 100], [5000, 3000]);
  assert.deepEqual(server.ranges.slice(1), ["9000-9249", "2000-4999", "5000-7999"]);
});

Deno.test("HttpSource opens a file that is smaller than its first request, or empty", async () => {
  for (const file of [noise(10), noise(0)]) {
    for (const ignoreRange of [false, true]) {
      await using server = new TestServer(file, { ignoreRange });
      using source = await openQuickly(server);
      assert.equal(source.size, file.length);
      await assertReads(source, file, [0, file.length]);
      assert.equal(server.requests.length, 1);
    }
  }
});

Deno.test("HttpSource follows redirects with its range, but not for ever", async () => {
  const moved: Quirks = { status: 302, headers: { Location: "/b?x=1" } };
  await using server = new TestServer(FILE, ({ path }) => path === "/a.tess" && moved);
  using source = await openQuickly(server);
  await assertReads(source, FILE, [5000, 10]);
  assert.deepEqual([server.requests[3].path, server.ranges[3]], ["/b?x=1", "5000-5009"]);
  server.quirks = moved;
  await assert.rejects(source.read(5000, 10), /it redirects without end$/);
});

Deno.test("HttpSource makes do with a range that is shorter or wider than it asked for", async () => {
  await using server = new TestServer(FILE, { maxBytes: 400 });
  using source = await openQuickly(server);
  await assertReads(source, FILE, [300, 1000]);
  assert.deepEqual(server.ranges.slice(1), ["400-1299", "800-1299", "1200-1299"]);
  server.quirks = { range: [4096, 150_000] };
  await assertReads(source, FILE, [90_000, 10]);
  server.quirks = { headers: { "Content-Length": null }, endless: true };
  await assertReads(source, FILE, [90_000, 10]);
});

Deno.test("HttpSource refuses the wrong range, and one with no bytes", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server);
  server.quirks = { range: [5001, 5010] };
  await assert.rejects(
    source.read(5000, 10),
    /"bytes 5001-5010\/200000" when asked for bytes 5000/,
  );
  server.quirks = { headers: { "Content-Range": "pages 1" } };
  await assert.rejects(source.read(5000, 10), /sends "pages 1" when/);
  server.quirks = { status: 206 };
  await assert.rejects(source.read(5000, 10), /none of the bytes asked for/);
});

Deno.test("HttpSource finds no memory for a size that is only claimed", async () => {
  const claim = { headers: { "Content-Range": `bytes 0-999/${2 ** 50}` } };
  await using server = new TestServer(FILE, ({ index }) => index ? { status: 404 } : claim);
  using source = await openQuickly(server);
  await assert.rejects(source.read(16, 2 ** 49), /answers 404/);
});

Deno.test("HttpSource fails at once on 404 and 403, and never shows a password", async () => {
  for (const [status, text] of [[404, "Not Found"], [403, "Forbidden"]] as const) {
    await using server = new TestServer(FILE, { status });
    await assert.rejects(HttpSource.open(server.url.replace("//", "//me:se@cret@"), QUICK), {
      name: "InputError",
      message: `Cannot read ${server.url.replace("//", "//me@")}: ` +
        `the server answers ${status} ${text}`,
    });
    assert.equal(server.requests.length, 1);
  }
  await assert.rejects(HttpSource.open("http://me:se/cret@127.0.0.1/a"), {
    message: "Cannot read http://me@127.0.0.1/a: it is not a valid URL",
  });
});

const PASSING: [Quirks, RegExp][] = [
  [{ status: 500 }, /answers 500 Internal Server Error/],
  [{ status: 408 }, /answers 408/],
  [{ status: 429 }, /answers 429/],
  [{ hangUp: true }, /the connection was dropped/],
  [{ dropAfter: 0 }, /the connection was dropped/],
  [{ wait: NEVER }, /sent nothing for 0.1 s/],
  [{ stall: { after: 0 } }, /sent nothing for 0.1 s/],
];

for (const [quirks, cause] of PASSING) {
  Deno.test(`HttpSource tries again after ${JSON.stringify(quirks)}, a few times`, async () => {
    await using server = new TestServer(FILE, ({ index }) => index % 2 === 0 && quirks);
    const isSilent = quirks.wait || quirks.stall;
    using source = await openQuickly(server, isSilent ? { silenceMs: 100 } : {});
    await assertReads(source, FILE, [5000, 10]);
    server.quirks = quirks;
    const message = new RegExp(`${cause.source}.* \\(tried 3 times\\)$`);
    await assert.rejects(source.read(5000, 10), { name: "InputError", message });
  });
}

Deno.test("HttpSource says that a connection is refused", async () => {
  const server = new TestServer(FILE);
  await server[Symbol.asyncDispose]();
  await assert.rejects(openQuickly(server), /the connection was refused \(tried 3 times\)$/);
});

Deno.test("HttpSource doubles its pauses, and honours a modest Retry-After", async () => {
  const after = (seconds: string): Quirks => ({ status: 503, headers: { "Retry-After": seconds } });
  const answers = [after("soon"), after("0"), after("7"), {}, after("3600")];
  await using server = new TestServer(FILE, ({ index }) => answers[index]);
  const pauses: number[] = [];
  const { setTimeout } = globalThis;
  using restore = new DisposableStack();
  restore.defer(() => Object.assign(globalThis, { setTimeout }));
  Object.assign(globalThis, {
    setTimeout: (run: () => void, ms: number) =>
      ms === 60_000 ? setTimeout(run, ms) : (pauses.push(ms), setTimeout(run)),
  });
  using source = await openQuickly(server, { tries: 4, firstDelayMs: 1000, silenceMs: 60_000 });
  assert.deepEqual(pauses.map((ms) => Math.ceil(ms / 1000)), [1, 2, 7]);
  await assert.rejects(source.read(5000, 10), /503 .*, and asks for a wait of 3600 s$/);
});

Deno.test("HttpSource waits for a slow body, and resumes a dropped one however often", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server, { silenceMs: 400, patienceMs: 400 });
  server.quirks = { trickle: { bytes: 10, everyMs: 20 } };
  await assertReads(source, FILE, [5000, 300]);
  assert.equal(server.requests.length, 2);
  server.quirks = { dropAfter: 100 };
  await assertReads(source, FILE, [5000, 600]);
  assert.deepEqual([server.ranges.at(-1), source.fetchedBytes], ["5500-5599", 1900]);
});

Deno.test("HttpSource fails its whole queue when the server is dead, and tries again later", async () => {
  for (const [quirks, requests] of [[{ status: 503 }, 6], [{ status: 404 }, 2]] as const) {
    await using server = new TestServer(FILE, ({ index }) => index > 0 && quirks);
    using source = await openQuickly(server, { maxInFlight: 2 });
    await Promise.all(SCATTERED.map((range) => assert.rejects(source.read(...range), /answers/)));
    assert.equal(server.requests.length, 1 + requests);
    server.quirks = {};
    await assertReads(source, FILE, ...SCATTERED);
  }
});

Deno.test("HttpSource fails only the one range that the server cannot give", async () => {
  await using server = new TestServer(FILE);
  using source = await openQuickly(server, { maxInFlight: 2 });
  const failed = Promise.withResolvers<void>();
  const isBad = (index: number) => server.ranges[index] === "2000-2009";
  const badTries = () => server.requests.filter(({ index }) => isBad(index)).length;
  // One good range comes through between the bad one's tries, and the others wait in the queue.
  const [retried, through] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  server.quirks = ({ index, range }) => {
    if (!isBad(index)) return { wait: range![0] === 3000 ? retried.promise : failed.promise };
    if (badTries() === 1) return { status: 500 };
    retried.resolve();
    return { status: 500, wait: through.promise };
  };
  await Promise.all([
    assert.rejects(source.read(2000, 10), /answers 500/).finally(failed.resolve),
    assertReads(source, FILE, [3000, 10]).finally(through.resolve),
    assertReads(source, FILE, ...SCATTERED),
  ]);
});

Deno.test("HttpSource throws SourceChanged when the file's size changes", async () => {
  for (const [size, ignoreRange] of [[200_001, false], [3000, false], [6000, true]] as const) {
    await using server = new TestServer(FILE);
    using source = await openQuickly(server);
    server.bytes = noise(size);
    server.quirks = { ignoreRange };
    await assert.rejects(source.read(5000, 10), SourceChanged);
  }
});

Deno.test("HttpSource never joins two versions in one read, and minds no mere ETag", async () => {
  for (const etag of [(index: number) => `"${index}"`, () => null]) {
    const quirks = (index: number): Quirks => ({ maxBytes: 1000, headers: { ETag: etag(index) } });
    await using server = new TestServer(FILE, ({ index }) => quirks(index));
    using source = await openQuickly(server);
    await assertReads(source, FILE, [5000, 2000]);
    server.quirks = ({ index, range }) => {
      if (range![0] === 6000) server.bytes = noise(FILE.length, 2);
      return quirks(index);
    };
    await assert.rejects(source.read(5000, 2000), SourceChanged);
  }
});

Deno.test("disposing of an HttpSource rejects what is running, pausing, queued or later", async () => {
  await using server = new TestServer(FILE);
  const source = await openQuickly(server, { maxInFlight: 3, firstDelayMs: 20_000 });
  const answers: Quirks[] = [{ status: 503 }, { stall: { after: 5 } }, { wait: NEVER }];
  server.quirks = ({ index }) => answers[index - 1];
  const reads = SCATTERED.map((range) => source.read(...range));
  await server.received(4);
  source[Symbol.dispose]();
  reads.push(source.read(0, 16));
  await Promise.all(reads.map((read) => assert.rejects(read, /a\.tess: it is closed$/)));
  assert.equal(server.requests.length, 4);
});

Deno.test("a process can exit once its HttpSource is disposed of", async () => {
  const answers: Quirks[] = [{}, { status: 503 }, { stall: { after: 5 } }, { wait: NEVER }];
  await using server = new TestServer(FILE, ({ index }) => answers[index]);
  const code = `
    import { HttpSource } from "${import.meta.resolve("../../runtime/sources/http_source.ts")}";
    const forEver = { silenceMs: 1e9, firstDelayMs: 1e9, patienceMs: 2e9 };
    const source = await HttpSource.open("${server.url}", forEver);
    const reads = Promise.allSettled([5e4, 1e5, 15e4].map((offset) => source.read(offset, 10)));
    await new Response(Deno.stdin.readable).text();
    source[Symbol.dispose]();
    console.log((await reads).map(({ status }) => status).join());`;
  const pipes = { stdin: "piped", stdout: "piped" } as const;
  const child = new Deno.Command(Deno.execPath(), { args: ["eval", code], ...pipes }).spawn();
  await Promise.race([server.received(4), child.status]);
  await child.stdin.close();
  const { stdout } = await child.output();
  assert.equal(new TextDecoder().decode(stdout), "rejected,rejected,rejected\n");
});
