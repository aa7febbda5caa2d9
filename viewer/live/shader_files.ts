/** The WGSL files on the disk. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { diskIo } from "../../bake/sources/source.ts";
import { SHADERS, type Shaders } from "../../runtime/shaders.ts";

/** The project's own shaders/, when it is run from a checkout. */
export function checkoutShaders(): string | undefined {
  const folder = import.meta.dirname && join(import.meta.dirname, "../../shaders");
  return folder && existsSync(folder) ? folder : undefined;
}

/** The paths of the shaders in a folder. */
export function shaderPaths(folder: string): string[] {
  return Object.keys(SHADERS).map((name) => join(folder, `${name}.wgsl`));
}

/** All of them, as they are now. */
export async function readShaders(folder: string): Promise<Shaders> {
  const files = await Promise.all(shaderPaths(folder).map(diskIo.read));
  const texts = Object.keys(SHADERS).map((name, i) => [name, new TextDecoder().decode(files[i])]);
  return Object.fromEntries(texts);
}
