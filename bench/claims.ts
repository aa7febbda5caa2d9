/**
 * Checks what Tessera promises, at full size, and exits with 1 if a promise is broken.
 * `deno task claims [MODEL...]`. With no model it takes the generated ones, and their fields.
 */
import { Chance } from "../bake/sources/generators/chance.ts";
import { diskIo } from "../bake/sources/source.ts";
import { diagonalOf, type Vec3 } from "../bundle/vector.ts";
import type { Camera } from "../runtime/camera.ts";
import type { FrameOptions } from "../runtime/renderer.ts";
import type { Scene } from "../runtime/scene/scene.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { drawSources } from "../viewer/ground_truth.ts";
import { readPixels } from "../viewer/picture.ts";
import { frameErrorPx } from "../viewer/verify/frame_error.ts";
import { piecesOfMesh } from "../viewer/verify/source_pieces.ts";
import { camerasRound } from "./cameras.ts";
import { changedPixels, geometricMean, openEdges, rmse } from "./compare.ts";
import { namedModels } from "./models.ts";
import { CONDITIONS, gpu, openSubject, type Subject, target } from "./subject.ts";
import { claim, percent, printHeader, printRow } from "./table.ts";

const TOLERANCES_PX = [0.5, 1, 6];
const FIELDS = ["grid400", "bricks400", "seashell400", "terrain400"];
const PROMISED = {
  saturated: 0.01,
  ofReference: 0.05,
  rmse: 10,
  fieldGain: 0.1,
  terrainGain: 0.25,
};

/** The share of `iso`'s triangles that `view` saves. Tiers would add to that, and are left out. */
async function gainOverIso(scene: Scene, camera?: Camera): Promise<number> {
  using renderer = await SceneRenderer.create(gpu.device, scene, { usesTiers: false });
  const draw = (metric: "view" | "iso") =>
    renderer.settle(target, { camera, metric, shading: "plain" });
  return 1 - (await draw("view")).triangles / (await draw("iso")).triangles;
}

/** Straight down, from where the terrain just fills the picture's height. */
function cameraAbove({ bundle: { header: { bounds: { min, max } } } }: Subject): Camera {
  const fov = 50;
  const [x, z] = [0, 2].map((axis) => (min[axis] + max[axis]) / 2);
  const height = (max[2] - min[2]) / 2 / Math.tan(fov / 2 * Math.PI / 180);
  return { position: [x, max[1] + height, z], target: [x, min[1], z] as Vec3, fov };
}

async function checkModel(subject: Subject): Promise<void> {
  const { scene, mesh, bundle, recipe: { source, settings } } = subject;
  using renderer = await SceneRenderer.create(gpu.device, scene);
  const pieces = new Map([[subject.asset, await piecesOfMesh(mesh, settings)]]);
  const size = diagonalOf(bundle.header.bounds);
  const isClosed = openEdges(mesh) === 0;
  const picture = async (options: FrameOptions): Promise<Uint8Array> => {
    await renderer.settle(target, options);
    return await readPixels(gpu.device, target);
  };

  const chance = new Chance(1);
  const errors: string[] = [];
  let open = 0;
  let changed = 0;
  for (const tolerancePx of TOLERANCES_PX) {
    let most = 0;
    const cameras = Object.values(camerasRound(mesh, scene.instances[0], size, chance));
    for (const camera of [undefined, ...cameras]) {
      const culled = await picture({ camera, tolerancePx });
      changed += changedPixels(culled, await picture({ camera, tolerancePx, cull: false }));
      const drawn = await renderer.drawnMesh();
      most = Math.max(most, await frameErrorPx(drawn, pieces));
      if (isClosed) open += openEdges(drawn);
    }
    errors.push(claim(most <= tolerancePx, most.toFixed(3)));
  }

  const { saturated, patches } = await renderer.settle(target, { tolerancePx: 1 });
  const isTerrain = "heightmap" in source ||
    ("generator" in source && source.generator === "terrain");
  const gain = isTerrain ? await gainOverIso(scene, cameraAbove(subject)) : undefined;
  printRow(
    subject.name,
    bundle.header.patches,
    ...errors,
    isClosed ? claim(open === 0, open) : "open",
    claim(changed === 0, changed),
    claim(saturated <= PROMISED.saturated * patches, percent(saturated / patches)),
    gain === undefined ? "" : claim(gain >= PROMISED.terrainGain, percent(gain)),
  );
}

async function checkField(name: string): Promise<number> {
  const { scene, asset, mesh, recipe } = await openSubject(
    `${import.meta.dirname}/../scenes/${name}.json`,
  );
  using renderer = await SceneRenderer.create(gpu.device, scene);
  const gain = await gainOverIso(scene);
  const { triangles } = await renderer.settle(target);
  const picture = await readPixels(gpu.device, target);
  const pieces = new Map([[asset, await piecesOfMesh(mesh, recipe.settings)]]);
  const errorPx = await frameErrorPx(await renderer.drawnMesh(), pieces);
  const reference = await drawSources(
    gpu.device,
    target,
    scene,
    { shading: "full", cull: true, tolerancePx: 1 },
    diskIo,
  );
  const difference = rmse(picture, await readPixels(gpu.device, target));
  const share = triangles / reference.triangles;
  printRow(
    name,
    triangles,
    claim(share < PROMISED.ofReference, percent(share)),
    // Promised for the main field. On the others the reference's own aliasing comes close to it.
    claim(name !== FIELDS[0] || difference < PROMISED.rmse, difference.toFixed(1)),
    claim(errorPx <= scene.tolerancePx, errorPx.toFixed(3)),
    percent(gain),
  );
  return gain;
}

console.log(CONDITIONS);
const errorColumns = TOLERANCES_PX.map((px) => `error at ${px} px`);
const otherColumns = [
  "open edges",
  "pixels that culling changes",
  "saturated",
  "saving from above",
];
printHeader("model", "patches", ...errorColumns, ...otherColumns);
for (const model of namedModels()) await checkModel(await openSubject(model));

if (Deno.args.length === 0) {
  printHeader("field", "triangles", "of the reference's", "RMSE", "error, px", "saving over `iso`");
  const kept: number[] = [];
  for (const field of FIELDS) kept.push(1 - await checkField(field));
  const gain = 1 - geometricMean(kept);
  printRow("geometric mean", "", "", "", "", claim(gain >= PROMISED.fieldGain, percent(gain)));
}
