/** package.json, which follows from deno.json, from `run` and from what the program imports. */
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "./modules.ts";

/** Where it is committed. */
export const MANIFEST_PATH = join(ROOT, "package.json");

/** Its text, for a program that imports `packages`. */
export function manifestFor(packages: Set<string>): string {
  const deno = Deno.readTextFileSync(join(ROOT, "run")).match(/^DENO_VERSION=(.+)$/m)![1];
  const versions = [...packages].sort().map((name) => [name, versionOf(name)]);
  const manifest = {
    name: config.name,
    version: config.version,
    description: "Draws very dense meshes with as few triangles as a pixel tolerance allows",
    license: config.license,
    type: "module",
    bin: { tessera: "dist/cli/launcher.js" },
    exports: { ".": { types: "./dist/mod.d.ts", default: "./dist/mod.js" } },
    files: ["dist", "docs", "scenes"],
    engines: { node: ">=20" },
    // It must work with no node_modules, and hands none of its caller's modes to npm's own install.
    scripts: {
      prepare: `npm exec --yes --global=false --dry-run=false -- deno@${deno} task --quiet dist`,
    },
    dependencies: Object.fromEntries(versions),
    // Among the others, a checkout's Deno would fetch it too, and run it in place of itself.
    optionalDependencies: { deno },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

function versionOf(name: string): string {
  const version = (config.imports as Record<string, string>)[name]?.match(/@([^@]+)$/)?.[1];
  if (!version) throw new Error(`deno.json gives no version for ${name}`);
  return version;
}
