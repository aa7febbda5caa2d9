/** From the start of a process to its first frame, with a warm cache, for bundles of any size. */
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bareMesh } from "../../bake/output/output.ts";
import { writeMesh } from "../../bake/output/write_mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { showBake } from "../../cli/bake_flags.ts";
import { size } from "../../cli/format.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { quantile } from "../../viewer/time_frames.ts";
import { roughTorus } from "../models.ts";
import { claim, printHeader, printRow } from "../table.ts";

const GRID400 = fileURLToPath(import.meta.resolve("../../scenes/grid400.json"));
const TORUS_TRIANGLES = [50_000, 400_000, 3_200_000];
const TORUS_PATCHES = 800;
const RUNS = 7;
const MOST_FIRST_MS = 1500;
/** The largest torus may take this much longer than the smallest, which is the machine's noise. */
const MOST_GROWTH = 1.15;

/** Milliseconds to the first frame, and to the settled one. */
async function timeStart(scene: string): Promise<number[]> {
  const args = ["run", "-A", import.meta.resolve("./first_frame.ts"), scene];
  const start = Date.now();
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout)).map((time: number) => time - start);
}

/** grid400 with a torus in place of the asteroid. Its patches are the same for every size. */
async function torusField(folder: string, triangles: number): Promise<string> {
  const source = join(folder, `${triangles}.ply`), path = join(folder, `torus${triangles}.json`);
  await writeMesh(source, bareMesh(roughTorus(triangles)));
  const scene = JSON.parse(await Deno.readTextFile(GRID400));
  scene.assets[scene.instances[0].asset] = { source, bake: { patches: TORUS_PATCHES } };
  scene.instances[0].scale = 0.6;
  await Deno.writeTextFile(path, JSON.stringify(scene));
  return path;
}

/** Warms the cache, and gives the bundle's size. */
async function bake(path: string): Promise<number> {
  using scene = await openScene(await planScene(path, diskIo), diskIo, { onProgress: showBake });
  return [...scene.assets.values()][0].size;
}

/** One row for each scene. They take turns, so that all meet the same noise. */
export async function printStarts(): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "tessera-" });
  try {
    const scenes = [GRID400], sizes: number[] = [];
    for (const triangles of TORUS_TRIANGLES) scenes.push(await torusField(folder, triangles));
    for (const scene of scenes) sizes.push(await bake(scene));
    const runs = scenes.map((): number[][] => []);
    for (let run = 0; run < RUNS; run++) {
      for (const [i, scene] of scenes.entries()) runs[i].push(await timeStart(scene));
    }
    const median = (i: number, stage: number): number =>
      quantile(runs[i].map((times) => times[stage]), 0.5);

    printHeader("scene", "bundle", "first frame, ms", "settled, ms");
    scenes.forEach((scene, i) => {
      const most = i === 0 ? MOST_FIRST_MS : MOST_GROWTH * median(1, 0), first = median(i, 0);
      printRow(basename(scene, ".json"), size(sizes[i]), claim(first <= most, first), median(i, 1));
    });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
