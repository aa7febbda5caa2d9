/** The page's files, built from this checkout's runtime. */
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import license from "../../LICENSE" with { type: "text" };
import { InputError } from "../../bundle/input_error.ts";
import html from "../page/index.html" with { type: "text" };
import { denoPackages, noticeOf } from "./npm_packages.ts";

/** Texts by file name. They lie side by side. */
export type PageFiles = ReadonlyMap<string, string>;

const WORKER = { source: "decode_worker.ts", built: "tessera_worker" };
/** Not every browser with WebGPU has it. esbuild's `using` looks for the same stand-in. */
const DISPOSE = `Symbol.dispose ??= Symbol.for("Symbol.dispose");`;

let built: Promise<PageFiles> | undefined;

/** Builds once in a process. */
export function buildPage(): Promise<PageFiles> {
  return built ??= build();
}

async function build(): Promise<PageFiles> {
  const packages = new Set<string>();
  const files = new Map(await bundleSources(packages));
  // esbuild leaves a worker's URL alone, and servers take .ts for video.
  const script = files.get("tessera.js")!, workerUrl = `"./${WORKER.source}"`;
  if (!script.includes(workerUrl)) throw new Error(`The page no longer starts ${workerUrl}`);
  files.set("tessera.js", script.replaceAll(workerUrl, `"./${WORKER.built}.js"`));

  const notices = (await Promise.all([...packages].map(noticeOf))).sort();
  const rule = `\n\n${"-".repeat(80)}\n\n`;
  files.set("tessera_licenses.txt", [`Tessera\n\n${license}`, ...notices].join(rule));
  return files.set("index.html", html);
}

async function bundleSources(packages: Set<string>): Promise<[string, string][]> {
  const esbuild = await import("esbuild");
  const root = fileURLToPath(import.meta.resolve("../../"));
  try {
    const { outputFiles } = await esbuild.build({
      absWorkingDir: root,
      entryPoints: [
        { in: "./viewer/page/main.ts", out: "tessera" },
        { in: "./viewer/page/page.css", out: "tessera" },
        { in: `./runtime/streaming/${WORKER.source}`, out: WORKER.built },
      ],
      outdir: join(root, "out"),
      write: false,
      bundle: true,
      minify: true,
      // A module would not run from file://, even to say that it needs a server.
      format: "iife",
      define: { "import.meta.url": "location.href" },
      target: "es2022",
      banner: { js: `"use strict";${DISPOSE}` },
      // A tsconfig.json in some folder above must have no say.
      tsconfigRaw: {},
      plugins: [denoPackages(packages)],
      logLevel: "silent",
    });
    return outputFiles.map(({ path, text }) => [basename(path), text]);
  } catch (error) {
    const [first] = (error as import("esbuild").BuildFailure).errors ?? [];
    if (!first?.location) throw error;
    const { location: { file, line }, text } = first;
    throw new InputError(`Cannot build the page: ${file}, line ${line}: ${text}`);
  } finally {
    await esbuild.stop();
  }
}
