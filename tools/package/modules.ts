/**
 * The program as JavaScript, since Deno refuses TypeScript under node_modules. Each module keeps
 * its place, so workers, tasks and kernels are found as they are in a checkout.
 */
import { join, relative, resolve } from "node:path";
import * as esbuild from "esbuild";

/** The project's folder. */
export const ROOT = resolve(import.meta.dirname!, "../..");

const FOLDERS = ["bake", "bundle", "cli", "library", "runtime", "viewer"];
/** The package has these built: the kernels' sources, the page, and what builds the page. */
const LEFT_OUT = /\/assembly\/|^viewer\/page\/|^viewer\/web\/(build_page|npm_packages)\.ts$/;

/** Contents by path under dist/. */
export type Files = Map<string, string | Uint8Array>;

/** The modules and kernels, and the names of the npm packages that they import. */
export async function buildModules(): Promise<{ files: Files; packages: Set<string> }> {
  const paths = ["mod.ts", ...FOLDERS.flatMap(filesUnder)].filter((path) => !LEFT_OUT.test(path));
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: paths.filter((path) => path.endsWith(".ts")).map((path) => `./${path}`),
    outdir: ".",
    outbase: ".",
    write: false,
    metafile: true,
    // Only shaders and deno.json are taken in.
    bundle: true,
    external: ["*.ts"],
    packages: "external",
    format: "esm",
    platform: "neutral",
    tsconfigRaw: {},
    logLevel: "error",
  }).finally(esbuild.stop);

  const files: Files = new Map(
    outputFiles.map(({ path, text }) => [relative(ROOT, path), pointAtJs(text)]),
  );
  for (const path of paths) {
    if (path.endsWith(".wasm")) files.set(path, await Deno.readFile(join(ROOT, path)));
  }
  const names = Object.values(metafile.outputs).flatMap(({ imports }) => imports)
    .flatMap(({ path }) => path.match(/^(?!\.|node:)(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  return { files, packages: new Set(names) };
}

/** Renames the modules that a text refers to: in imports, and in the URLs of workers and tasks. */
export function pointAtJs(text: string): string {
  return text.replace(/"(\.\.?\/[\w./]+)\.ts"/g, '"$1.js"');
}

function filesUnder(folder: string): string[] {
  return [...Deno.readDirSync(join(ROOT, folder))]
    .filter(({ name }) => !name.startsWith("."))
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? filesUnder(`${folder}/${name}`) : `${folder}/${name}`
    );
}
