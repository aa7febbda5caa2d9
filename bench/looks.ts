/**
 * Holds each model's picture at 1 px to its source's, and exits with 1 if one is too unlike it.
 * `deno task looks [MODEL...]`.
 */
import { basename } from "node:path";
import { ssimMap } from "../bake/compare/picture_distance.ts";
import { diskIo } from "../bake/sources/source.ts";
import { mapsOf } from "../bundle/maps.ts";
import { size } from "../cli/format.ts";
import { BACKGROUND } from "../runtime/background.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { drawSources } from "../viewer/ground_truth.ts";
import type { OpenScene } from "../viewer/load/open_scene.ts";
import { createTarget, readPixels } from "../viewer/picture.ts";
import { namedModels } from "./models.ts";
import { CONDITIONS, gpu, openSubject, target } from "./subject.ts";
import { claim, printHeader, printRow } from "./table.ts";

const LEAST_SSIM = 0.97;
const small = createTarget(gpu.device, 640, 380);

console.log(CONDITIONS);
printHeader("model", "maps", "bundle", "SSIM", `at ${small.width}x${small.height}`);
for (const model of namedModels()) {
  const { scene, bundle } = await openSubject(model);
  const [full, reduced] = [await ssimOf(scene, target), await ssimOf(scene, small)];
  printRow(
    basename(model),
    mapsOf(bundle.header).join(", "),
    size(bundle.size),
    claim(full >= LEAST_SSIM, full.toFixed(3)),
    reduced.toFixed(3),
  );
  scene[Symbol.dispose]();
}

/** The mean over the pixels that the model covers in either picture. */
async function ssimOf(scene: OpenScene, into: GPUTexture): Promise<number> {
  const { device } = gpu,
    { width, height } = into,
    options = { shading: "full", cull: true } as const;
  using renderer = await SceneRenderer.create(device, scene);
  await renderer.settle(into, { tolerancePx: 1 });
  const drawn = await readPixels(device, into);
  await drawSources(device, into, scene, { ...options, tolerancePx: 1 }, { ...diskIo, warn() {} });
  const source = await readPixels(device, into);

  const empty = [BACKGROUND.r, BACKGROUND.g, BACKGROUND.b].map((value) => Math.round(255 * value));
  const own = (await ssimMap({ width, height, data: drawn }, { width, height, data: source }))
    .filter((_, i) =>
      empty.some((byte, c) => drawn[4 * i + c] !== byte || source[4 * i + c] !== byte)
    );
  return own.reduce((a, b) => a + b) / own.length;
}
