/**
 * Times whole bakes, each in a process of its own, against meshoptimizer's simplifier.
 * `deno task bakes [--growth] [MODEL...]`. With no model it takes the generated ones.
 */
import { basename, join } from "node:path";
import { bareMesh } from "../bake/output/output.ts";
import { writeMesh } from "../bake/output/write_mesh.ts";
import { parseFlags, toggle } from "../cli/flags.ts";
import { type Cost, costOf } from "./command_cost.ts";
import { loadModel, namedModels, roughTorus } from "./models.ts";
import { printHeader, printRow } from "./table.ts";
import { unitSeconds } from "./unit.ts";

/** The flags of each column. */
const BAKES: Record<string, string[]> = {
  "draft": ["--quality", "draft"],
  "standard": [],
  "best": ["--quality", "best"],
  "paper, full": ["--layout", "paper", "--simplifier", "full"],
};
const GROWTH_TRIANGLES = [500_000, 1_600_000, 5_000_000];

function timeBake(model: string, flags: string[]): Promise<Cost> {
  return costOf("bake", model, "--out", join(folder, "model.tess"), ...flags);
}

async function printQualities(models: string[]): Promise<void> {
  printHeader(
    "model",
    "triangles",
    ...Object.keys(BAKES).map((name) => `${name}, s = units`),
    "standard on one thread",
  );
  for (const model of models) {
    const mesh = await loadModel(model);
    const times: number[] = [], cells: string[] = [];
    // A machine's speed drifts, so the unit is taken on both sides of every bake.
    let before = await unitSeconds(mesh);
    for (const flags of Object.values(BAKES)) {
      const { seconds } = await timeBake(model, flags), after = await unitSeconds(mesh);
      times.push(seconds);
      cells.push(`${seconds.toFixed(1)} = ${Math.round(2 * seconds / (before + after))}`);
      before = after;
    }
    const alone = (await timeBake(model, ["--threads", "1"])).seconds;
    const speedUp = `${alone.toFixed(1)} s, ${(alone / times[1]).toFixed(2)}x`;
    printRow(basename(model), mesh.indices.length / 3, ...cells, speedUp);
  }
}

async function printGrowth(): Promise<void> {
  printHeader("triangles", "seconds", "for each million", "peak GiB", "for each million");
  for (const triangles of GROWTH_TRIANGLES) {
    const file = join(folder, "torus.ply");
    await writeMesh(file, bareMesh(roughTorus(triangles)));
    const { seconds, peakBytes } = await timeBake(file, []);
    const [millions, gibibytes] = [triangles / 1e6, peakBytes / 2 ** 30];
    const times = [seconds, seconds / millions].map((value) => value.toFixed(1));
    printRow(triangles, ...times, gibibytes.toFixed(2), (gibibytes / millions).toFixed(2));
  }
}

const { operands, values } = parseFlags(Deno.args, { growth: toggle("from 0.5 to 5 million") });
const folder = await Deno.makeTempDir({ prefix: "tessera-" });
console.log(`${navigator.hardwareConcurrency} cores`);
try {
  await (values.growth ? printGrowth() : printQualities(namedModels(operands)));
} finally {
  await Deno.remove(folder, { recursive: true });
}
