/**
 * Draws a field of each model with Tessera and with three.js and meshoptimizer, in one run.
 * `deno task race [MODEL...]`. With no model it takes the generated ones.
 */
import { summaryOf } from "../cli/bundle_summary.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { geometricMean } from "./compare.ts";
import { createField } from "./field.ts";
import { createPeer } from "./peer.ts";
import { namedModels } from "./models.ts";
import { CONDITIONS, gpu, openSubject, target } from "./subject.ts";
import { printHeader, printRow } from "./table.ts";

const TOLERANCE_PX = 1;
/** Waiting for the GPU takes a while by itself, so frames are timed in batches. */
const FRAMES_PER_BATCH = 8;
const BATCHES = 5;

/** Each side's median time for a frame. They take turns, so that both meet the same noise. */
async function frameMs(sides: (() => void)[]): Promise<number[]> {
  const times = sides.map((): number[] => []);
  for (let batch = -1; batch < BATCHES; batch++) {
    for (const [side, draw] of sides.entries()) {
      const start = performance.now();
      for (let frame = 0; frame < FRAMES_PER_BATCH; frame++) draw();
      await gpu.device.queue.onSubmittedWorkDone();
      if (batch >= 0) times[side].push((performance.now() - start) / FRAMES_PER_BATCH);
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)[BATCHES >> 1]);
}

/** Tessera's figure and the peer's, for each column. */
async function race(model: string): Promise<number[]> {
  const { name, scene, asset, bundle: { header }, mesh } = await openSubject(model);
  const { instances, camera } = createField(asset, header.bounds);
  using renderer = await SceneRenderer.create(gpu.device, { ...scene, instances });
  const peer = await createPeer(gpu.device, mesh, instances, target.width, target.height);
  const options = { camera, tolerancePx: TOLERANCE_PX, shading: "plain" } as const;

  // Settling first lets the buffers grow, so that no timed frame is a coarsened one.
  await renderer.settle(target, options);
  const ms = await frameMs([
    () => renderer.submit(target, options),
    () => peer.draw(camera, TOLERANCE_PX),
  ]);
  const stats = await renderer.settle(target, options);
  const { geometry, coefficients } = summaryOf(header, 0).bytes;
  const pairs = [
    [stats.triangles / 1000, peer.draw(camera, TOLERANCE_PX).triangles / 1000],
    ms,
    [geometry + coefficients, peer.chainBytes].map((bytes) => bytes / header.sourceTriangles),
  ];
  peer.dispose();
  const cells = pairs.map(([ours, theirs]) =>
    `${ours.toFixed(ours < 50 ? 1 : 0)} / ${theirs.toFixed(ours < 50 ? 1 : 0)} = ${
      (ours / theirs).toFixed(2)
    }`
  );
  printRow(name, ...cells, stats.gpuMs?.select.toFixed(0) ?? "", stats.saturated);
  return pairs.map(([ours, theirs]) => ours / theirs);
}

console.log(`${CONDITIONS}. Each cell is Tessera / peer = ratio.`);
const compared = ["thousand triangles", "frame, ms", "bytes a source triangle"];
printHeader("model", ...compared, "of which selection, ms", "saturated");
const ratios: number[][] = [];
for (const model of namedModels()) ratios.push(await race(model));
const means = compared.map((_, column) =>
  geometricMean(ratios.map((row) => row[column])).toFixed(2)
);
printRow("geometric mean", ...means, "", "");
