/** The host that shows a live scene in web pages. It serves from tables, and opens no file. */
import { extname } from "node:path";
import { digestOf } from "../../bake/cache/digest.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { type ByteSource, memorySource } from "../../bundle/byte_source.ts";
import type { DrawOptions } from "../../runtime/draw_options.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { SHADERS, type Shaders } from "../../runtime/shaders.ts";
import type { Host, LiveStatus } from "../live/host.ts";
import { buildPage, type PageFiles } from "./build_page.ts";
import { EventHub } from "./event_hub.ts";
import { listen } from "./loopback.ts";
import {
  EVENTS_ROUTE,
  listScene,
  type Manifest,
  MANIFEST_FILE,
  manifestOf,
  type PageSettings,
  panoramaUrl,
} from "./manifest.ts";
import { bundleUrl } from "./names.ts";
import { sendBytes } from "./send_bytes.ts";

const PROGRESS_INTERVAL_MS = 100;
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".txt": "text/plain",
};

/** Resolves once it listens, on loopback. It needs no GPU. Port 0 is any that is free. */
export async function serve(
  options: { title: string; port?: number; given: Partial<DrawOptions>; budgetMiB?: number },
): Promise<Host & AsyncDisposable & { url: string }> {
  return new WebHost(await buildPage(), options, options.port);
}

class WebHost implements Host, AsyncDisposable {
  readonly url: string;
  readonly #server: AsyncDisposable;
  readonly #events = new EventHub();
  #manifest: Manifest;
  #urls = new Map<Bundle, string>();
  #sources = new Map<string, ByteSource>();
  #status: LiveStatus = { errors: [], bakes: [] };
  #statusTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly page: PageFiles, settings: PageSettings, port?: number) {
    const manifest = manifestOf(settings);
    this.#manifest = { ...manifest, live: digestOf(JSON.stringify([manifest, ...page])) };
    this.#events.publish("manifest", this.#manifest);
    // A page that outlived the last server has that one's shaders and errors.
    this.#events.publish("shaders", SHADERS);
    this.#sendStatus();
    const server = listen(port, (path, request) => this.#route(path, request));
    [this.#server, this.url] = [server, server.url];
  }

  useScene(scene: Scene): Promise<void> {
    // By chance and not by count, so that no later server gives the same URL to other bytes.
    const urlOf = (bundle: Bundle): string =>
      this.#urls.get(bundle) ?? bundleUrl(bundle.name, crypto.randomUUID().replaceAll("-", ""));
    this.#urls = new Map([...scene.assets.values()].map((bundle) => [bundle, urlOf(bundle)]));
    this.#sources = new Map([...this.#urls].map(([bundle, url]) => [url, bundle.source]));
    const panorama = scene.rig?.environment.panorama;
    if (panorama) this.#sources.set(panoramaUrl(panorama), memorySource("sky", panorama.bytes));
    this.#manifest = { ...this.#manifest, scene: listScene(scene, this.#urls) };
    this.#events.publish("manifest", this.#manifest);
    return Promise.resolve();
  }

  useShaders(shaders: Shaders): Promise<void> {
    this.#events.publish("shaders", shaders);
    return Promise.resolve();
  }

  present(): Promise<void> {
    if (this.#statusTimer !== undefined) this.#sendStatus();
    return this.#events.sent();
  }

  showStatus(status: LiveStatus): void {
    this.#status = status;
    this.#statusTimer ??= setTimeout(() => this.#sendStatus(), PROGRESS_INTERVAL_MS);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.#statusTimer);
    this.#events[Symbol.dispose]();
    await this.#server[Symbol.asyncDispose]();
  }

  #sendStatus(): void {
    clearTimeout(this.#statusTimer);
    this.#statusTimer = undefined;
    this.#events.publish("status", this.#status);
  }

  #route(path: string, request: Request): Response | Promise<Response> | undefined {
    if (path === MANIFEST_FILE) return Response.json(this.#manifest);
    if (path === EVENTS_ROUTE) {
      const body = request.method === "HEAD" ? null : this.#events.listen();
      return new Response(body, { headers: { "Content-Type": "text/event-stream" } });
    }
    const source = this.#sources.get(path);
    if (source) return sendBytes(request, source, `"${path}"`);
    const name = path || "index.html", text = this.page.get(name);
    if (text === undefined) return;
    const type = `${TYPES[extname(name)]}; charset=utf-8`;
    return new Response(text, { headers: { "Content-Type": type } });
  }
}
