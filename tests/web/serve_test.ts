import assert from "node:assert/strict";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource, SourceChanged } from "../../bundle/byte_source.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { HttpSource } from "../../runtime/sources/http_source.ts";
import { EventHub } from "../../viewer/web/event_hub.ts";
import type { Manifest } from "../../viewer/web/manifest.ts";
import { bundleUrl, publicName } from "../../viewer/web/names.ts";
import { sendBytes } from "../../viewer/web/send_bytes.ts";
import { serve } from "../../viewer/web/serve.ts";
import { until } from "../until.ts";
import { openRing, RING, sceneWith } from "./scenes.ts";

const start = (port = 0) => serve({ title: "ring", port, given: { shading: "wire" } });
const manifestAt = async (url: string): Promise<Manifest> =>
  await (await fetch(`${url}tessera.json`)).json();
const bundleAt = async (url: string) => url + (await manifestAt(url)).scene!.bundles[0];

/** The status for a request as it is written, which `fetch` would tidy up. */
async function statusOf(url: string, request: string, host = new URL(url).host): Promise<number> {
  using connection = await Deno.connect({ hostname: "127.0.0.1", port: +new URL(url).port });
  await connection.write(new TextEncoder().encode(`${request} HTTP/1.1\r\nHost: ${host}\r\n\r\n`));
  const line = new Uint8Array(12);
  await connection.read(line);
  return Number(new TextDecoder().decode(line).slice(9));
}

Deno.test("serve gives the page and the scene's bundles, and nothing else", async () => {
  await using host = await start();
  assert.match(host.url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  const types = { "": "html", "tessera.css": "css", "tessera_worker.js": "javascript" };
  for (const [path, type] of Object.entries(types)) {
    const { headers, body } = await fetch(host.url + path, {
      headers: { Origin: "http://a.test" },
    });
    await body!.cancel();
    assert.equal(headers.get("Content-Type"), `text/${type}; charset=utf-8`);
    assert.equal(headers.get("X-Content-Type-Options"), "nosniff");
    assert.match(headers.get("Content-Security-Policy")!, /^default-src 'none'/);
    assert.equal(headers.get("Access-Control-Allow-Origin"), null);
  }
  for (const path of ["/deno.json", "/../deno.json", "/bundles/", "/%2e%2e/run", "/main.ts"]) {
    assert.equal(await statusOf(host.url, `GET ${path}`), 404, path);
  }
  assert.equal(await statusOf(host.url, "HEAD /events"), 200);
  assert.equal(await statusOf(host.url, "POST /"), 405);
  assert.equal(await statusOf(host.url, "GET /", "localhost:9000"), 200);
  for (const name of ["a.test", "localhost.a.test", "127.0.0.1.a.test:80"]) {
    assert.equal(await statusOf(host.url, "GET /", name), 403, name);
  }
});

Deno.test("serve refuses a port that is taken, and frees its own", async () => {
  const host = await start(), port = Number(new URL(host.url).port);
  const message = `Cannot serve on port ${port}: another program is using it`;
  await assert.rejects(start(port), { name: "InputError", message });
  await host[Symbol.asyncDispose]();
  await using again = await start(port);
  assert.equal(again.url, host.url);

  await using first = await serve({ title: "", given: {} });
  await using second = await serve({ title: "", given: {} });
  assert.notEqual(first.url, second.url);
});

Deno.test("serve keeps a URL for as long as its bundle, and never uses it again", async () => {
  await using host = await start();
  assert.equal((await manifestAt(host.url)).scene, undefined);
  const ring = await openRing();
  await host.useScene(sceneWith(ring));
  const url = await bundleAt(host.url);
  using source = await HttpSource.open(url);
  await (await Bundle.open(source)).checkPages();
  assert.deepEqual(await (await fetch(url)).bytes(), RING);
  assert.doesNotMatch(JSON.stringify(await manifestAt(host.url)), /someone/);

  await host.useScene(sceneWith(ring, { scale: 2 }));
  assert.equal(await bundleAt(host.url), url);
  await host.useScene(sceneWith(await openRing()));
  assert.equal((await fetch(url, { method: "HEAD" })).status, 404);

  await using other = await start();
  await other.useScene(sceneWith(ring));
  assert.notEqual(new URL(await bundleAt(other.url)).pathname, new URL(url).pathname);
});

Deno.test("serve pushes the whole state, then each change, and thins out progress", async () => {
  let text = "";
  const count = (name: string) => text.split(`event: ${name}\n`).length - 1;
  const host = await start();
  await host.present();
  const reading = (await fetch(`${host.url}events`)).body!.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (chunk) => void (text += chunk) }));
  await until("the state", () => count("status") === 1);
  for (let i = 1; i <= 100; i++) {
    const bake = { model: "ring", isRefining: false, stage: "maps", fraction: i / 100 };
    host.showStatus({ errors: [], bakes: [bake] });
  }
  await host.useScene(sceneWith(await openRing()));
  await host.useShaders({ ...SHADERS, draw: "edited" });
  await host.present();
  await until("the changes", () => count("status") === 2);
  await host[Symbol.asyncDispose]();
  await reading.catch(() => {});
  assert.deepEqual(["manifest", "shaders", "status"].map(count), [2, 2, 2]);
  for (const part of ['"draw":"edited"', '"fraction":1}', "bundles/ring-"]) {
    assert.ok(text.includes(part), part);
  }
});

Deno.test("EventHub holds only the latest event for a page that does not read", async () => {
  using hub = new EventHub();
  const reader = hub.listen().getReader();
  for (let i = 1; i <= 200; i++) hub.publish("status", { errors: [`error ${i}`], bakes: [] });
  await hub.sent();
  assert.match(new TextDecoder().decode((await reader.read()).value), /error 200/);
  hub.publish("status", { errors: [], bakes: [] });
  const sent = hub.sent().then(() => "sent");
  assert.equal(await Promise.race([sent, reader.read().then(() => "read")]), "read");
  const next = reader.read();
  await sent;
  hub[Symbol.dispose]();
  assert.ok((await next).done);
});

Deno.test("sendBytes answers ranges, and reads no faster than the body is taken", async () => {
  const digits = memorySource("digits", new TextEncoder().encode("0123456789"));
  const ask = (headers: HeadersInit, source = digits) =>
    sendBytes(new Request("http://localhost/", { headers }), source, '"a"');
  const answers = {
    "bytes=2-4": [206, "bytes 2-4/10", "234"],
    "bytes=8-99": [206, "bytes 8-9/10", "89"],
    "bytes=7-": [206, "bytes 7-9/10", "789"],
    "bytes=-2": [206, "bytes 8-9/10", "89"],
    "bytes=10-": [416, "bytes */10", ""],
    "bytes=4-2": [200, null, "0123456789"],
    "bytes=0-1,4-5": [200, null, "0123456789"],
  };
  for (const [Range, expected] of Object.entries(answers)) {
    const reply = await ask({ Range });
    assert.deepEqual(
      [reply.status, reply.headers.get("Content-Range"), await reply.text()],
      expected,
    );
  }
  assert.equal((await ask({ Range: "bytes=2-4", "If-Range": '"b"' })).status, 200);
  const replaced = { ...digits, read: () => Promise.reject(new SourceChanged("digits")) };
  assert.equal((await ask({}, replaced)).status, 410);

  const bytes = Uint8Array.from({ length: 5e6 }, (_, i) => i % 251);
  const large = memorySource("large", bytes), reply = await ask({ Range: "bytes=3-" }, large);
  assert.equal(large.fetchedBytes, 1 << 20);
  assert.deepEqual(await reply.bytes(), bytes.slice(3));
});

Deno.test("publicName and bundleUrl leave out folders, hosts, passwords and queries", () => {
  const id = "0".repeat(32), url = "https://me:secret@a.test/x/My Rock.tess?token=1";
  assert.equal(publicName("/home/someone/field.json"), "field.json");
  assert.equal(publicName("https://me:secret@a.test/rock.tess?token=a/b"), "rock.tess");
  assert.equal(bundleUrl(url, id), `bundles/my_rock-${id}.tess`);
  assert.equal(bundleUrl("/a/頭.obj", id), `bundles/model-${id}.tess`);
});
