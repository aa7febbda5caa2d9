/**
 * Holds streaming to its promises, and exits with 1 if one is broken.
 * `deno task stream [--bytes] [--flight] [--start] [MODEL...]`. With no flag it runs all three.
 */
import { parseFlags, toggle } from "../cli/flags.ts";
import { namedModels } from "./models.ts";
import { printBytes } from "./stream/bytes.ts";
import { printFlight } from "./stream/flight.ts";
import { printStarts } from "./stream/start.ts";
import { CONDITIONS } from "./subject.ts";

const { operands, values } = parseFlags(Deno.args, {
  bytes: toggle("each model's size, and how much of it a far field reads"),
  flight: toggle("fly through 50 assets under a budget"),
  start: toggle("time the first frame"),
});
const isAll = !values.bytes && !values.flight && !values.start;

console.log(CONDITIONS);
if (isAll || values.bytes) await printBytes(namedModels(operands));
if (isAll || values.flight) await printFlight();
if (isAll || values.start) await printStarts();
