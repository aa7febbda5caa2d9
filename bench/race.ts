/**
 * Draws a field of each model with Tessera and with three.js and meshoptimizer, in one run, and exits
 * with 1 if a target is missed. `deno task race [MODEL...] [--crowd]`. With no model it takes the
 * generated ones.
 */
import { diskIo } from "../bake/sources/source.ts";
import { summaryOf } from "../cli/bundle_summary.ts";
import { parseFlags, toggle } from "../cli/flags.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { drawSources } from "../viewer/ground_truth.ts";
import { readPixels } from "../viewer/picture.ts";
import { geometricMean, rmse } from "./compare.ts";
import { printCrowds } from "./crowd.ts";
import { createField } from "./field.ts";
import { frameTimes } from "./frame_times.ts";
import { namedModels } from "./models.ts";
import { createPeer } from "./peer.ts";
import { CONDITIONS, gpu, openSubject, target } from "./subject.ts";
import { claim, printHeader, printRow } from "./table.ts";

const TOLERANCE_PX = 1;
/** The tolerance that matches the peer's image error is looked for between these. */
const SEARCH = { least: 0.25, most: 16, steps: 6 };
const MIB = 2 ** 20;

/** Each column's name, and the greatest ratio that meets its target. */
const COLUMNS = {
  plain: {
    "thousand triangles": 0.6,
    "frame, ms": 0.7,
    "CPU, ms": Infinity,
    "GPU memory, MiB": Infinity,
    "bytes a source triangle": Infinity,
    "RMSE": Infinity,
  },
  full: {
    "tolerance, px": Infinity,
    "RMSE": Infinity,
    "thousand triangles": Infinity,
    "frame, ms": 0.5,
  },
};

/** For each table, Tessera's figure and the peer's in each column. */
type Result = { name: string } & Record<keyof typeof COLUMNS, number[][]>;

async function race(model: string): Promise<Result> {
  const { name, scene: lone, asset, bundle: { header }, mesh } = await openSubject(model);
  const { device } = gpu, { instances, camera } = createField(asset, header.bounds);
  const scene = { ...lone, instances, camera };
  using renderer = await SceneRenderer.create(device, scene);
  const peer = await createPeer(device, mesh, instances, target.width, target.height);

  // Each side is held to its own picture of the source.
  peer.draw(camera, 0);
  const peerSource = await peer.readPixels(), { triangles } = peer.draw(camera, TOLERANCE_PX);
  const peerError = rmse(await peer.readPixels(), peerSource);
  const judge = async (shading: "plain" | "full") => {
    await drawSources(device, target, scene, { shading, cull: true, tolerancePx: 1 }, diskIo);
    const source = await readPixels(device, target);
    return async (tolerancePx: number) => {
      // Settling lets the buffers grow, so that no timed frame is a coarsened one.
      const options = { tolerancePx, shading }, stats = await renderer.settle(target, options);
      const draw = (): void => renderer.submit(target, options);
      return { ...stats, tolerancePx, draw, error: rmse(await readPixels(device, target), source) };
    };
  };

  const plain = await (await judge("plain"))(TOLERANCE_PX), memory = renderer.gpuBytes;
  const fullAt = await judge("full");
  let { least, most } = SEARCH;
  for (let step = 0; step < SEARCH.steps; step++) {
    const middle = Math.sqrt(least * most);
    if ((await fullAt(middle)).error <= peerError) least = middle;
    else most = middle;
  }
  const full = await fullAt(least), drawPeer = (): void => void peer.draw(camera, TOLERANCE_PX);
  const [ours, shaded, theirs] = await frameTimes([plain.draw, full.draw, drawPeer]);
  peer.dispose();

  const { geometry, coefficients } = summaryOf(header, 0).bytes;
  return {
    name,
    plain: [
      [plain.triangles / 1000, triangles / 1000],
      [ours.frame, theirs.frame],
      [ours.cpu, theirs.cpu],
      [memory / MIB, peer.gpuBytes / MIB],
      [geometry + coefficients, peer.chainBytes].map((bytes) => bytes / header.sourceTriangles),
      [plain.error, peerError],
    ],
    full: [
      [full.tolerancePx, TOLERANCE_PX],
      [full.error, peerError],
      [full.triangles / 1000, triangles / 1000],
      [shaded.frame, theirs.frame],
    ],
  };
}

function printTable(shading: keyof typeof COLUMNS, results: Result[]): void {
  printHeader(`${shading} shading`, ...Object.keys(COLUMNS[shading]));
  for (const { name, [shading]: pairs } of results) {
    const cells = pairs.map(([ours, theirs]) => {
      const digits = Math.max(ours, theirs) < 50 ? 1 : 0;
      return `${ours.toFixed(digits)} / ${theirs.toFixed(digits)} = ${(ours / theirs).toFixed(2)}`;
    });
    printRow(name, ...cells);
  }
  const means = Object.values(COLUMNS[shading]).map((most, column) => {
    const mean = geometricMean(
      results.map(({ [shading]: pairs }) => pairs[column][0] / pairs[column][1]),
    );
    return claim(mean <= most, mean.toFixed(3));
  });
  printRow("geometric mean", ...means);
}

const { operands, values } = parseFlags(Deno.args, {
  crowd: toggle("100,000 instances, and more"),
});
console.log(CONDITIONS);
if (values.crowd) await printCrowds(namedModels(operands));
else {
  const results: Result[] = [];
  for (const model of namedModels(operands)) results.push(await race(model));
  console.log("Each cell is Tessera / peer = ratio.");
  for (const shading of ["plain", "full"] as const) printTable(shading, results);
}
