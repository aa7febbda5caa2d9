/** Each method's time and its error in pictures, on meshes that have no scene. */
import { basename } from "node:path";
import process from "node:process";
import type { Mesh } from "../../bake/mesh.ts";
import { preparer } from "../../cli/simplify_subjects.ts";
import { loneSurroundings } from "../../viewer/perception/surroundings.ts";
import { loadModel } from "../models.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { judgesOf, photographs, rmseOf, simplified, writeSheet } from "./trials.ts";

const METHODS = ["fit", "qem", "vmi", "entropy", "masking"] as const;

/** Counts of triangles, and the most seconds that a method may take. */
interface Job {
  from: number;
  to: number;
  limits: Partial<Record<typeof METHODS[number], number>>;
}

const JOBS: Job[] = [
  { from: 10_000, to: 1000, limits: { vmi: 7 } },
  { from: 100_000, to: 2000, limits: { vmi: 60, masking: 12 } },
];

/**
 * A model that is larger than a job's start is first brought to it by `fit`. Each picture has a row
 * for the source, and one for each method.
 */
export async function benchMethods(folder: string, models: string[]): Promise<void> {
  printHeader("RMSE; seconds (of CPU)", "triangles", ...METHODS);
  for (const model of models) {
    const whole = await loadModel(model);
    for (const job of JOBS) {
      const isLarger = whole.indices.length / 3 > 1.01 * job.from;
      const mesh = isLarger ? await simplified(whole, job.from, { name: "fit" }) : whole;
      await compare(basename(model), mesh, job, folder);
    }
  }
}

async function compare(name: string, source: Mesh, job: Job, folder: string): Promise<void> {
  const surroundings = loneSurroundings(name, source), cameras = judgesOf(surroundings);
  const rows = [await photographs(surroundings, cameras)], cells: string[] = [];
  for (const method of METHODS) {
    const prepare = await preparer(method, { surroundings, assets: [name] });
    const start = performance.now(), usage = process.cpuUsage();
    const mesh = await simplified(source, job.to, (await prepare())[0].method);
    const seconds = (performance.now() - start) / 1000, { user, system } = process.cpuUsage(usage);
    const time = claim(seconds <= (job.limits[method] ?? Infinity), seconds.toFixed(1));
    rows.push(await photographs(surroundings, cameras, { [name]: mesh }));
    const rmse = await rmseOf(rows.at(-1)!, rows[0]);
    cells.push(`${rmse.toFixed(2)}; ${time} (${((user + system) / 1e6).toFixed(1)})`);
  }
  const counts = [source.indices.length / 3, job.to].map((n) => n.toLocaleString("en"));
  printRow(name, counts.join(" to "), ...cells);
  await writeSheet(folder, `methods_${name}_${job.to}`, rows);
}
