/** Writes the models and the sky of scenes/gallery.json: `deno run -A tools/make_gallery.ts`. */
import { join } from "node:path";
import { writeFileAtomically } from "../bake/write_file.ts";
import { EXHIBITS } from "./gallery/exhibits.ts";
import { glbOf, webpOf } from "./gallery/parts.ts";
import { paintSky } from "./gallery/sky.ts";

const folder = join(import.meta.dirname!, "../scenes/gallery");
for (const [name, parts] of Object.entries(EXHIBITS)) {
  await writeFileAtomically(join(folder, `${name}.glb`), await glbOf(parts()));
}
await writeFileAtomically(join(folder, "sky.webp"), await webpOf(paintSky()));
