import { join } from "node:path";
import { cacheFolder } from "../../bake/cache/folder.ts";
import { namedFiles } from "../../bake/named_files.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { exportSite } from "../../viewer/web/export_site.ts";
import { publicName } from "../../viewer/web/names.ts";
import { planFrom, settingsFrom, showBake } from "../bake_flags.ts";
import type { Command } from "../command.ts";
import { DRAW_FLAGS, drawOptionsFrom, SCENE_HELP } from "../draw_flags.ts";
import { Files } from "../files.ts";
import { text, toggle } from "../flags.ts";
import { size } from "../format.ts";
import { report } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

/** The page fills its window, so it takes no size. */
const { size: _, ...PAGE_FLAGS } = DRAW_FLAGS;

const flags = {
  out: text("DIR", "the folder to write the site to. Required"),
  json: toggle("print the figures as one JSON object"),
  ...PAGE_FLAGS,
};

/** Writes a scene as a static web site. */
export const command: Command<typeof flags> = {
  operand: "SCENE",
  about: `\
Writes a web page that shows a scene, with its bundles, for any static server. It replaces an
earlier export in DIR, and leaves every other file alone.

${SCENE_HELP}`,
  flags,

  async run(location, values) {
    const { out, threads } = values;
    if (!out) throw new UsageError("export needs --out DIR");
    const files = new Files();
    await files.willWrite("--out", join(out, "index.html"), ".html");
    const plan = await planFrom(location, values, files, cacheFolder());
    const options = { settings: settingsFrom(values), threads, onProgress: showBake };
    const figures = await exportSite(out, {
      title: publicName(location),
      given: drawOptionsFrom(values),
      budgetMiB: values.budget,
      openScene: () => openScene(plan, files, options),
      inputs: [...plan.assets.values()].flatMap(({ source }) => namedFiles(source)),
    });
    const bundles = figures.bundles === 1 ? "1 bundle" : `${figures.bundles} bundles`;
    report(
      values.json,
      figures,
      `Wrote a site of ${size(figures.bytes)} with ${bundles} to ${out}\n` +
        "To see it, serve that folder from https or localhost, as with: python3 -m http.server",
    );
  },
};
