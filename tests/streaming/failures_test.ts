// A renderer whose bundle is damaged, or on a server that lets it down.

import assert from "node:assert/strict";
import { Bundle } from "../../bundle/bundle.ts";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { rewritten, withBadPages } from "../bundle/dissect.ts";
import { shareChanged, Stage } from "../runtime/stage.ts";
import { type Quirks, TestServer } from "./server.ts";
import { openQuickly } from "./source_fixtures.ts";
import { facing, gradeOf, type Read, ROCK, watched } from "./watched.ts";

const CLOSE = { camera: facing(0), cull: false, tolerancePx: 0.3, shading: "full" } as const;
const SOUND = await (async () => {
  using stage = await Stage.of({ rock: ROCK });
  return await stage.pixels(CLOSE);
})();

/** The rock on a server, with its coarsest level drawn. */
async function served(quirks: TestServer["quirks"] = {}, pauseMs?: number) {
  const all = new AsyncDisposableStack(), failures: Error[] = [];
  const server = all.use(new TestServer(ROCK.bytes, quirks));
  const source = all.use(await openQuickly(server, { maxMergedBytes: 1 << 16 }));
  const rock = { ...ROCK, bundle: await Bundle.open(source) };
  const options = { pauseMs, onFailure: (error: Error) => failures.push(error) };
  const stage = all.use(await Stage.of({ rock }, undefined, options));
  return { server, stage, failures, [Symbol.asyncDispose]: () => all.disposeAsync() };
}

for (const kind of ["geometry", "coefficients", "map"]) {
  Deno.test(`SceneRenderer keeps the coarser level for a bad ${kind} page, and says so once`, async () => {
    const bytes = withBadPages(ROCK.bytes, (page) => page.kind === kind && gradeOf(page) >= 2);
    const log: Read[] = [], failures: string[] = [];
    const onFailure = ({ message }: Error) => failures.push(message);
    const rock = await watched({ ...ROCK, bytes }, log);
    using stage = await Stage.of({ rock }, undefined, { onFailure });
    const { failedPages, saturated, triangles } = await stage.settle(CLOSE);
    await stage.assertHonest(CLOSE.tolerancePx);
    assert.ok(failedPages >= 2);
    if (kind === "map") assert.equal(saturated, 0);
    else assert.deepEqual([saturated, triangles], [40, ROCK.bundle.header.levels[1].triangles]);

    log.length = 0;
    assert.ok(shareChanged(await stage.pixels(CLOSE), SOUND, 8) > 0.02);
    assert.deepEqual(log, []);
    assert.equal(failures.length, 1);
    assert.match(
      failures[0],
      new RegExp(`^Cannot read rock.tess: its ${kind} page at byte \\d+ is`),
    );
  });
}

Deno.test("SceneRenderer.create rejects a bundle whose coarsest level is bad", async () => {
  const bytes = withBadPages(ROCK.bytes, (page) => page.kind === "geometry" && page.level === 0);
  const rock = await watched({ ...ROCK, bytes });
  await assert.rejects(Stage.of({ rock }), { name: "InputError", message: /checksum is wrong/ });
});

const SERVERS: Record<string, TestServer["quirks"]> = {
  "behaves": {},
  "ignores Range": { ignoreRange: true },
  "fails now and then": ({ index }) =>
    ([{ status: 503 }, {}, {}, { dropAfter: 300 }, {}, {}] satisfies Quirks[])[index % 6],
};
for (const [name, quirks] of Object.entries(SERVERS)) {
  Deno.test(`SceneRenderer draws the same picture from a server that ${name}`, async () => {
    await using it = await served(quirks);
    assert.equal(shareChanged(await it.stage.pixels(CLOSE), SOUND, 1), 0);
    assert.deepEqual(it.failures, []);
  });
}

Deno.test("SceneRenderer asks a server for near pages together, and counts all that it sends", async () => {
  const log: Read[] = [], far = { ...CLOSE, camera: facing(0, 12) };
  using local = await Stage.of({ rock: await watched(ROCK, log) });
  await local.settle(far);
  await using it = await served();
  const { fetchedBytes } = await it.stage.settle(far);
  assert.ok(it.server.requests.length < log.length / 2, `${it.server.ranges}: ${log.length}`);
  assert.equal(fetchedBytes, it.server.sentBytes);
  assert.ok(fetchedBytes < ROCK.bytes.length / 2);
});

Deno.test("SceneRenderer settles without a server that has gone, and leaves it alone", async () => {
  await using it = await served({}, 1e9);
  it.server.quirks = { status: 404 };
  const { saturated, failedPages } = await it.stage.settle(CLOSE);
  assert.ok(saturated > 0 && failedPages > 0);
  await it.stage.assertHonest(CLOSE.tolerancePx);
  assert.deepEqual(it.failures.map(({ message }) => message.split(": ").at(-1)), [
    "the server answers 404 Not Found",
  ]);

  const requests = it.server.requests.length;
  await it.stage.stream(CLOSE);
  assert.equal(it.server.requests.length, requests);
  it.server.quirks = {};
  assert.equal(shareChanged(await it.stage.pixels(CLOSE), SOUND, 1), 0);
});

Deno.test("SceneRenderer goes on by itself when a server comes back", async () => {
  await using it = await served({}, 20);
  it.server.quirks = { status: 500 };
  while (it.failures.length === 0) await it.stage.step(CLOSE);
  it.server.quirks = {};
  while (!it.stage.renderer.wantsFrame) await new Promise((resolve) => setTimeout(resolve, 5));
  while ((await it.stage.stream(CLOSE)).failedPages > 0);
  assert.equal(it.stage.renderer.stats!.saturated, 0);
  assert.equal(it.failures.length, 1);
});

Deno.test("SceneRenderer mixes in no page of a bundle that has replaced its own", async () => {
  const longer = rewritten(ROCK.bytes, (header) => Object.assign(header, { note: "a later bake" }));
  for (const next of [longer, longer.slice(0, ROCK.bytes.length)]) {
    await using it = await served();
    it.server.bytes = next;
    const { triangles, failedPages } = await it.stage.settle(CLOSE);
    assert.deepEqual([triangles, failedPages > 0], [40, true]);
    assert.deepEqual(it.failures.map((error) => error instanceof SourceChanged), [true]);
  }
});
