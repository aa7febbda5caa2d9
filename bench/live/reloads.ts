/** Memory over many reloads of every kind. */
import { basename, join } from "node:path";
import { quantile } from "../../viewer/time_frames.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { editableOf, renew, stroke } from "./editable.ts";
import { trackGpuMemory } from "./gpu_memory.ts";
import { Studio } from "./studio.ts";

const RELOADS = 200;
const PARTS = 4;
/** From the second part to the last. The first has the workers' heaps and the JIT warming up. */
const MOST_GROWTH = 0.05;
/** Of each so many saves, one is a new mesh and one a shader. Strokes and scenes share the rest. */
const CYCLE = 10;

/** Prints the medians over each part of the run. */
export async function printReloads(device: GPUDevice, model?: string): Promise<void> {
  const gpuBytes = trackGpuMemory(device);
  using studio = new Studio(device, await editableOf(model));
  await studio.prepare();
  await studio.start();
  const lighting = await Deno.readTextFile(join(studio.folder, "shaders/lighting.wgsl"));
  const samples = { "process": [], "main heap": [], "GPU": [] } as Record<string, number[]>;
  for (let i = 1; i <= RELOADS; i++) {
    if (i % CYCLE === 1) await studio.save("shaders/lighting.wgsl", `${lighting}// ${i}`);
    else if (i % 2 === 1) await studio.save("scene.json", studio.sceneWith(i));
    else {
      if (i % CYCLE === 0) renew(studio.model);
      else stroke(studio.model, i * 7919 % (studio.model.positions.length / 3), 0.01);
      await studio.save(studio.modelName, await studio.model.export());
    }
    const { rss, heapUsed } = Deno.memoryUsage();
    Object.values(samples).forEach((values, k) => values.push([rss, heapUsed, gpuBytes()][k]));
  }

  const length = RELOADS / PARTS, parts = Array.from({ length: PARTS }, (_, i) => i * length);
  const name = `${model ? basename(model) : "rough torus"}, MiB`;
  printHeader(name, ...parts.map((first) => `reloads ${first + 1} to ${first + length}`), "growth");
  for (const [what, values] of Object.entries(samples)) {
    const medians = parts.map((first) => quantile(values.slice(first, first + length), 0.5));
    const growth = medians.at(-1)! / medians[1] - 1;
    const cells = medians.map((bytes) => (bytes / 2 ** 20).toFixed(1));
    printRow(what, ...cells, claim(growth <= MOST_GROWTH, `${(100 * growth).toFixed(1)}%`));
  }
}
