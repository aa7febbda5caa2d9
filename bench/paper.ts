/**
 * Repeats the experiments of Lambert, Bénard and Guennebaud 2018: prints its figures 4, 6, 10 and 12
 * and its table 1 as tables, and writes the figures' plots.
 * `deno task paper [--layout L] [--out FOLDER] [MODEL...]`. With no model it takes the generated ones.
 */
import { basename, join } from "node:path";
import { LAYOUTS } from "../bake/options.ts";
import { writeFileAtomically } from "../bake/write_file.ts";
import { choice, parseFlags, text } from "../cli/flags.ts";
import { fromHere, loadModel, namedModels } from "./models.ts";
import { plotsOf } from "./paper/plots.ts";
import { type Study, study } from "./paper/study.ts";
import { printTables } from "./paper/tables.ts";
import { CONDITIONS } from "./subject.ts";

const { operands, values } = parseFlags(Deno.args, {
  layout: choice(LAYOUTS, "only this one"),
  out: text("FOLDER", "where the plots go"),
});
const folder = fromHere(values.out ?? "out");
await Deno.mkdir(folder, { recursive: true });

for (const layout of values.layout ? [values.layout] : LAYOUTS.toReversed()) {
  const studies: Study[] = [];
  for (const model of namedModels(operands)) {
    studies.push(await study(basename(model), await loadModel(model), layout));
  }
  const note = `The ${layout} layout, ${CONDITIONS}`;
  console.log(`\n## ${note}`);
  printTables(studies);
  for await (const [name, svg] of plotsOf(studies, note)) {
    await writeFileAtomically(join(folder, `${layout}_${name}.svg`), new TextEncoder().encode(svg));
  }
}
