import { Bundle } from "../../bundle/bundle.ts";
import { openBytes } from "../../viewer/load/byte_sources.ts";
import { describeSummary, summaryOf } from "../bundle_summary.ts";
import type { Command } from "../command.ts";
import { toggle } from "../flags.ts";
import { report } from "../terminal.ts";

const flags = { json: toggle("print the figures as one JSON object") };

/** Describes and checks a bundle. */
export const command: Command<typeof flags> = {
  operand: "BUNDLE",
  about: `\
Prints the levels, errors and sizes of a .tess file or URL. Every page is read, checked and
decoded, and a damaged file exits with 1. Errors are in the model's units.`,
  flags,

  async run(location, { json }) {
    using resources = new DisposableStack();
    const source = await openBytes(location, resources);
    const bundle = await Bundle.open(source);
    await bundle.checkPages();
    const summary = summaryOf(bundle.header, source.size);
    const verdict = `${source.name}: all ${bundle.header.pages.length} pages are sound`;
    report(json, summary, `${verdict}\n${describeSummary(summary)}`);
  },
};
