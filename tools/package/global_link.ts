/**
 * Works round a fault of `npm install --global GIT_URL`. To prepare its temporary clone, npm runs a
 * second npm there, which inherits --global, and so replaces the package's half-filled folder with
 * a link to the clone. The first then unpacks through that link, deletes the clone, and succeeds.
 */
import { execSync } from "node:child_process";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { MANIFEST_PATH } from "./manifest.ts";
import { ROOT } from "./modules.ts";

const INSTALL =
  "npm install --global=false --prefix=. --ignore-scripts --no-package-lock --no-audit";

/** Turns such a link back into a folder with the dependencies, as the first npm left it. */
export function undoGlobalLink(): void {
  const prefix = Deno.env.get("npm_config_global_prefix");
  // The second npm has the variable, and still needs its link. A link to a checkout is the user's.
  const isFirstNpm = !Deno.env.has("_PACOTE_NO_PREPARE_");
  if (!prefix || !isFirstNpm || !/_cacache[\\/]tmp[\\/]git-clone[^\\/]*$/.test(ROOT)) return;
  const place = join(prefix, Deno.build.os === "windows" ? "" : "lib", "node_modules", config.name);
  try {
    if (Deno.realPathSync(place) !== Deno.realPathSync(ROOT)) return;
  } catch {
    // Nothing is there, so the install is not global.
    return;
  }
  Deno.removeSync(place);
  Deno.mkdirSync(place);
  const { scripts: _, ...manifest } = JSON.parse(Deno.readTextFileSync(MANIFEST_PATH));
  Deno.writeTextFileSync(join(place, "package.json"), JSON.stringify(manifest));
  execSync(INSTALL, { cwd: place });
}
