/**
 * Holds `view` to its promises about saves, and exits with 1 if one is broken.
 * `deno task live [--latency] [--reloads] [--promises] [MODEL...]`. With no flag it runs all.
 */
import { parseFlags, toggle } from "../cli/flags.ts";
import { printLatencies } from "./live/latency.ts";
import { printPromises } from "./live/promises.ts";
import { printReloads } from "./live/reloads.ts";
import { SIZE } from "./live/studio.ts";
import { namedModels } from "./models.ts";
import { gpu, MACHINE } from "./subject.ts";

const { operands, values } = parseFlags(Deno.args, {
  latency: toggle("from a save to its picture, for each kind of edit"),
  reloads: toggle("memory over 200 reloads"),
  promises: toggle("the bound and cracks after ten edits"),
});
const isAll = !values.latency && !values.reloads && !values.promises;

console.log(`${SIZE.width}x${SIZE.height} on ${MACHINE}`);
for (const model of operands.length > 0 ? namedModels(operands) : [undefined]) {
  if (isAll || values.latency) await printLatencies(gpu.device, model);
  if (isAll || values.reloads) await printReloads(gpu.device, model);
}
if (isAll || values.promises) await printPromises(gpu.device, namedModels(operands));
