/**
 * Holds the perceptual methods to their promises, writes pictures, and exits with 1 if one is broken.
 * `deno task perception [PART...] [MODEL...] [--out DIR]`. With no part it runs all. Models are for
 * the part `methods`, which otherwise takes the generated ones.
 */
import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { parseFlags, text } from "../cli/flags.ts";
import { fromHere, namedModels } from "./models.ts";
import { benchMasking } from "./perception/masking.ts";
import { benchMethods } from "./perception/methods.ts";
import { benchOccluders } from "./perception/occluders.ts";
import { benchRemeshing } from "./perception/remeshing.ts";
import { benchViewpoints } from "./perception/viewpoints.ts";
import { benchWeights } from "./perception/weights.ts";
import { MACHINE } from "./subject.ts";

const PARTS = new Map<string, (folder: string, models: string[]) => Promise<void>>([
  ["occluders", benchOccluders],
  ["viewpoints", benchViewpoints],
  ["masking", benchMasking],
  ["methods", benchMethods],
  ["remeshing", benchRemeshing],
  ["weights", benchWeights],
]);

const { operands, values } = parseFlags(Deno.args, { out: text("DIR", "where the pictures go") });
const parts = operands.filter((operand) => PARTS.has(operand));
const models = namedModels(operands.filter((operand) => !PARTS.has(operand)));
const unknown = models.find((model) => isAbsolute(model) && !existsSync(model));
if (unknown) {
  console.error(`${unknown} is not a file. The parts are ${[...PARTS.keys()].join(", ")}.`);
  Deno.exit(2);
}
const folder = fromHere(values.out ?? "out");
await Deno.mkdir(folder, { recursive: true });

console.log(`On ${MACHINE}. Pictures go to ${folder}.`);
for (const part of parts.length > 0 ? parts : PARTS.keys()) await PARTS.get(part)!(folder, models);
