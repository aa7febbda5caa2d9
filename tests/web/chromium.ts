/** A real browser, and the viewer's page in it. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { decode } from "fast-png";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { until } from "../until.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const PATH = Deno.env.get("TESSERA_CHROMIUM") ||
  (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name))).find(existsSync);

/** Whether browser tests can run here. Give its negation as a test's `ignore`. */
export const HAS_CHROMIUM = PATH !== undefined;
if (!HAS_CHROMIUM) {
  console.warn("Skipping the browser tests: they need chromium on PATH, or TESSERA_CHROMIUM.");
}

/** WebGPU in software, so that every machine draws the same. */
const FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
  "--disable-quic",
];

/** RGBA pixels, top row first. */
export interface Picture {
  width: number;
  height: number;
  data: ArrayLike<number>;
}

/** How to open a page. The default viewport is 240 by 160. */
export interface TabOptions extends BrowserContextOptions {
  /** Runs before the page's own scripts. */
  script?: string;
}

/** Disposing of it ends the browser. */
export class Chromium implements AsyncDisposable {
  private constructor(private readonly browser: Browser) {}

  static async launch(): Promise<Chromium> {
    const { chromium } = await import("playwright-core");
    return new Chromium(await chromium.launch({ executablePath: PATH, args: FLAGS }));
  }

  async open(url: string, { script, ...options }: TabOptions = {}): Promise<Tab> {
    const page = await this.browser.newPage({ viewport: { width: 240, height: 160 }, ...options });
    const tab = new Tab(page);
    if (script) await page.addInitScript(script);
    await page.goto(url);
    return tab;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.browser.close();
  }
}

/** One page of the viewer. */
export class Tab implements AsyncDisposable {
  /** The URL of each request so far. */
  readonly requests: string[] = [];
  /** Exceptions that the page did not catch. */
  readonly crashes: Error[] = [];

  constructor(readonly page: Page) {
    page.on("request", (request) => this.requests.push(request.url()));
    page.on("pageerror", (error) => this.crashes.push(error));
  }

  /** Waits for an element's text to match, and gives it. */
  async text(selector: string, pattern: RegExp = /./): Promise<string> {
    let text = "";
    await until(`${selector} to match ${pattern}`, async () => {
      text = await this.page.textContent(selector) ?? "";
      return pattern.test(text);
    }).catch((error) => {
      throw new Error(`${error.message}. It has "${text}"`);
    });
    return text;
  }

  /** Waits until nothing more is on its way, and gives the canvas without what lies over it. */
  async picture(): Promise<Picture> {
    // The page sets its state once a frame.
    await this.page.evaluate("new Promise(requestAnimationFrame).then(() => {})");
    await this.page.locator("body[data-state=settled]").waitFor({ state: "attached" });
    const url: string = await this.page.evaluate("document.getElementById('canvas').toDataURL()");
    return decode(Uint8Array.fromBase64(url.split(",")[1]));
  }

  /** Waits until the canvas shows `expected`, to within `MOST_UNLIKE`. */
  async shows(expected: Picture): Promise<void> {
    let share = NaN;
    await until("the picture", async () => {
      share = unlikeShare(await this.picture(), expected);
      return share <= MOST_UNLIKE;
    }).catch((error) => {
      throw new Error(`${error.message}. A share of ${share} of the pixels differs`);
    });
  }

  /** Rejects if the page has crashed. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.page.close();
    if (this.crashes.length > 0) throw this.crashes[0];
  }
}

/** The `unlikeShare` up to which two pictures are the same. */
export const MOST_UNLIKE = 0.005;

/** The share of pixels with a channel that differs by more than rounding would explain. */
export function unlikeShare(a: Picture, b: Picture): number {
  if (a.width !== b.width || a.height !== b.height) return 1;
  let unlike = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    if ([0, 1, 2].some((c) => Math.abs(a.data[at + c] - b.data[at + c]) > 8)) unlike++;
  }
  return unlike / (a.width * a.height);
}
