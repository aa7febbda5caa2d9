import { bakeSource } from "../../bake/bake_source.ts";
import { namedFiles, nameOf } from "../../bake/named_files.ts";
import { writeFileAtomically } from "../../bake/write_file.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { InputError } from "../../bundle/input_error.ts";
import { suggest } from "../../runtime/scene/suggest.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import {
  isBundle,
  overridden,
  type PlannedAsset,
  type ScenePlan,
} from "../../viewer/load/plan_scene.ts";
import { BAKE_FLAGS, planFrom, settingsFrom, showBake } from "../bake_flags.ts";
import { describeSummary, summaryOf } from "../bundle_summary.ts";
import type { Command } from "../command.ts";
import { Files } from "../files.ts";
import { text, toggle } from "../flags.ts";
import { report } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

const flags = {
  out: text("F.tess", "the bundle to write. Required"),
  asset: text("NAME", "which of a scene's assets to bake"),
  json: toggle("print the figures as one JSON object"),
  ...BAKE_FLAGS,
};

/** Bakes one model into a bundle. */
export const command: Command<typeof flags> = {
  operand: "SOURCE",
  about: `\
Bakes one model into a bundle, always afresh.

SOURCE is a mesh (.glb .gltf .obj .ply .stl), a heightmap (.png .jpg .webp), a generator's
name, such as asteroid, or a scene file (.json). Flags win over what the scene says.`,
  flags,

  async run(location, values) {
    const { out, threads } = values;
    if (!out) throw new UsageError("bake needs --out F.tess");
    const files = new Files();
    await files.willWrite("--out", out, ".tess");
    const asset = choose(await planFrom(location, values, files), location, values.asset);
    const { source } = asset;
    if (isBundle(source)) {
      throw new InputError(`Cannot bake ${withoutPassword(source.source)}: it is baked already`);
    }
    await files.checkApart(namedFiles(source));

    const start = performance.now();
    const bytes = await bakeSource(source, {
      ...overridden(asset, settingsFrom(values)),
      threads,
      onProgress: (stage, fraction) => showBake(stage, fraction, nameOf(source)),
    }, files);
    const seconds = (performance.now() - start) / 1000;
    const summary = summaryOf((await Bundle.open(memorySource(out, bytes))).header, bytes.length);
    await files.checkApart();
    await writeFileAtomically(out, bytes);
    const sentences = `Baked ${out} in ${seconds.toFixed(1)} s\n${describeSummary(summary)}`;
    report(values.json, { ...summary, seconds }, sentences);
  },
};

function choose({ assets }: ScenePlan, location: string, name?: string): PlannedAsset {
  const names = [...assets.keys()];
  if (name === undefined && names.length > 1) {
    throw new UsageError(
      `${location} has several assets, so it needs --asset: ${names.join(", ")}`,
    );
  }
  const asset = assets.get(name ?? names[0]);
  if (!asset) throw new UsageError(`${location} has no asset "${name}"; ${suggest(name!, names)}`);
  return asset;
}
