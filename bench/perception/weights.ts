/** What the weights save, and what that costs beside a tolerance that saves as much. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pictureDistance } from "../../bake/compare/picture_distance.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { showBake } from "../../cli/bake_flags.ts";
import { requestDevice } from "../../runtime/device.ts";
import type { FrameOptions } from "../../runtime/renderer.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { drawSources } from "../../viewer/ground_truth.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { createTarget, readPixels, writePng } from "../../viewer/picture.ts";
import { claim, percent, printHeader, printRow } from "../table.ts";

const WIDTH = 1920, HEIGHT = 1140;
const MAX_WEIGHT = 4;
/** Of the triangles, on a strongly textured scene. */
const LEAST_SAVING = 0.25;
const BISECTIONS = 10;

interface Case {
  name: string;
  /** In scenes/. Every asset in it is weighted. */
  file: string;
  isStronglyTextured?: boolean;
  /** Makes its camera its only viewpoint. */
  isFixed?: boolean;
}

const CASES: Case[] = [
  { name: "patterned", file: "samples/patterned.glb", isStronglyTextured: true },
  { name: "bricks400", file: "bricks400.json", isStronglyTextured: true },
  { name: "pair", file: "pair.json" },
  { name: "vase", file: "vase.json" },
  { name: "parked", file: "parked.json" },
  { name: "figure", file: "figure.json", isFixed: true },
];

/** Prints the table, and writes each scene's pictures to `folder`. */
export async function benchWeights(folder: string): Promise<void> {
  const { device, adapter } = await requestDevice(), target = createTarget(device, WIDTH, HEIGHT);
  console.log(`\nWeights of up to ${MAX_WEIGHT}, at ${WIDTH}x${HEIGHT} on ${adapter}.`);
  printHeader(
    ...["scene", "strict triangles", "weighted", "saved", "raised tolerance", "its triangles"],
    ...["MS-SSIM strict", "weighted", "raised"],
  );
  for (const one of CASES) await compare(device, target, one, folder);
  target.destroy();
}

async function compare(
  device: GPUDevice,
  target: GPUTexture,
  { name, file, isStronglyTextured, isFixed }: Case,
  folder: string,
): Promise<void> {
  const plan = await planScene(fileURLToPath(import.meta.resolve(`../../scenes/${file}`)), diskIo);
  for (const instance of plan.instances) instance.maxWeight = MAX_WEIGHT;
  if (isFixed) plan.viewpoints = [plan.camera!];
  using scene = await openScene(plan, diskIo, { device, onProgress: showBake });
  const { tolerancePx } = scene;

  const keep = async (kind: string) => {
    const data = await readPixels(device, target);
    await writePng(join(folder, `weights_${name}_${kind}.png`), WIDTH, HEIGHT, data);
    return { width: WIDTH, height: HEIGHT, data };
  };
  await drawSources(device, target, scene, { shading: "full", cull: true, tolerancePx }, diskIo);
  const source = await keep("source");
  using renderer = await SceneRenderer.create(device, scene);
  const draw = async (kind: string, options?: FrameOptions) => {
    const { triangles } = await renderer.settle(target, options);
    return { triangles, msSsim: (await pictureDistance(await keep(kind), source)).msSsim };
  };

  await renderer.settle(target, { shading: "weights" });
  await keep("shown");
  const weighted = await draw("weighted");
  renderer.rearrange({ ...scene, weights: undefined });
  const strict = await draw("strict");
  const raisedPx = await toleranceFor(weighted.triangles, tolerancePx, renderer);
  const raised = await draw("raised", { tolerancePx: raisedPx });

  const saved = 1 - weighted.triangles / strict.triangles;
  printRow(
    name,
    strict.triangles,
    weighted.triangles,
    claim(!isStronglyTextured || saved >= LEAST_SAVING, percent(saved)),
    `${raisedPx.toFixed(2)} px`,
    raised.triangles,
    ...[strict, weighted, raised].map(({ msSsim }) => msSsim.toFixed(4)),
  );
}

/** The least tolerance from `leastPx` up at which a strict frame has no more than `triangles`. */
async function toleranceFor(
  triangles: number,
  leastPx: number,
  renderer: SceneRenderer,
): Promise<number> {
  let [low, high] = [leastPx, MAX_WEIGHT * leastPx];
  for (let i = 0; i < BISECTIONS; i++) {
    const tolerancePx = Math.sqrt(low * high);
    await renderer.preload({ width: WIDTH, height: HEIGHT }, { tolerancePx });
    if (renderer.wantedTriangles > triangles) low = tolerancePx;
    else high = tolerancePx;
  }
  return high;
}
