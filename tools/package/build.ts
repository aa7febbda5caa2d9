/** Builds dist/, which the npm package carries. With --renew, writes package.json first. */
import { dirname, join } from "node:path";
import { buildPage } from "../../viewer/web/build_page.ts";
import { declare } from "./declarations.ts";
import { undoGlobalLink } from "./global_link.ts";
import { MANIFEST_PATH, manifestFor } from "./manifest.ts";
import { buildModules, ROOT } from "./modules.ts";

const DIST = join(ROOT, "dist");
const LAUNCHER = join("cli", "launcher.js");

const { files, packages } = await buildModules(), manifest = manifestFor(packages);
if (Deno.args.includes("--renew")) await Deno.writeTextFile(MANIFEST_PATH, manifest);
// Git may have changed its line ends.
if ((await Deno.readTextFile(MANIFEST_PATH)).replaceAll("\r", "") !== manifest) {
  console.error("package.json is out of date. To renew it: ./run dist --renew");
  Deno.exit(1);
}

const page = JSON.stringify([...await buildPage()]);
files.set("viewer/web/build_page.js", `export const buildPage = async () => new Map(${page});\n`);
files.set(LAUNCHER, `#!/usr/bin/env node\n${files.get(LAUNCHER)}`);

await Deno.remove(DIST, { recursive: true }).catch(() => {});
for (const [name, content] of [...files, ...declare("mod.ts")]) {
  const path = join(DIST, name), mode = name === LAUNCHER ? 0o755 : 0o644;
  await Deno.mkdir(dirname(path), { recursive: true });
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  await Deno.writeFile(path, bytes, { mode });
}
undoGlobalLink();
