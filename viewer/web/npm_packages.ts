/** The npm packages in a build: finding them where Deno keeps them, and their licences. */
import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "esbuild";

/** Packages whose code is built into another's, which ships no notice for them. */
const BUILT_IN: Record<string, string[]> = { "webgpu-utils": ["wgsl_reflect"] };

/** Resolves bare imports as deno.json pins them, and adds each package's folder to `folders`. */
export function denoPackages(folders: Set<string>): Plugin {
  return {
    name: "deno-packages",
    setup(build): void {
      build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, pluginData }) => {
        if (kind === "entry-point" || pluginData) return;
        const forDeno = fileURLToPath(import.meta.resolve(path)), folder = packageOf(forDeno);
        folders.add(folder);
        for (const name of BUILT_IN[path] ?? []) {
          folders.add(packageOf(fileURLToPath(import.meta.resolve(name))));
        }
        // Deno takes a package's build for Node. From inside it, esbuild finds that for browsers.
        const own = await build.resolve(path, { kind, resolveDir: folder, pluginData: true });
        return { path: own.path.startsWith(folder + sep) ? own.path : forDeno };
      });
    },
  };
}

/** A package's name and version, and the notices that it ships. */
export async function noticeOf(folder: string): Promise<string> {
  const read = (file: string): Promise<string> => Deno.readTextFile(join(folder, file));
  const { name, version, license } = JSON.parse(await read("package.json"));
  const files = (await Array.fromAsync(Deno.readDir(folder), ({ name }) => name))
    .filter((file) => /^(licen[cs]e|notice)/i.test(file)).sort();
  return [`${name} ${version} (${license})`, ...await Promise.all(files.map(read))].join("\n\n");
}

function packageOf(file: string): string {
  const folder = dirname(file);
  return folder === file || existsSync(join(folder, "package.json")) ? folder : packageOf(folder);
}
