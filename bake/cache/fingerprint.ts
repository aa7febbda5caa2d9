import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { digestOf } from "./digest.ts";

let fingerprint: string | undefined;

/**
 * Changes whenever the baker may give other bytes. In a checkout that means any edit to its code; a
 * published package cannot be edited, so its version is enough.
 */
export function bakerFingerprint(): string {
  const here = import.meta.dirname;
  return fingerprint ??= digestOf(JSON.stringify([
    config.version,
    config.imports,
    here && ["bake", "bundle"].map((folder) => digestOfCode(join(here, "../..", folder))),
  ]));
}

/** Covers the modules and kernels in a folder and below it, and not an editor's leavings. */
export function digestOfCode(folder: string): string {
  const parts: string[] = [];
  for (const { name, isDirectory } of Deno.readDirSync(folder)) {
    const path = join(folder, name);
    // The kernels' sources count through the .wasm that is built from them.
    if (name.startsWith(".") || name === "assembly") continue;
    if (isDirectory) parts.push(`${name} ${digestOfCode(path)}`);
    else if (/\.(ts|js|wasm)$/.test(name)) {
      parts.push(`${name} ${digestOf(Deno.readFileSync(path))}`);
    }
  }
  return digestOf(parts.sort().join("\n"));
}
