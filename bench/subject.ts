/** What every benchmark starts with: a device, a picture, and models baked through the cache. */
import { basename } from "node:path";
import type { Mesh } from "../bake/mesh.ts";
import { loadMesh } from "../bake/sources/load_mesh.ts";
import { diskIo } from "../bake/sources/source.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { showBake } from "../cli/bake_flags.ts";
import { requestDevice } from "../runtime/device.ts";
import { type OpenScene, openScene } from "../viewer/load/open_scene.ts";
import type { Recipe } from "../viewer/load/orders.ts";
import { planScene } from "../viewer/load/plan_scene.ts";
import { createTarget } from "../viewer/picture.ts";
import { FIELD_PICTURE } from "./field.ts";

/** The device, and what it runs on. */
export const gpu = await requestDevice();
// A figure from a frame that was not drawn would be worse than none.
gpu.device.addEventListener("uncapturederror", (event) => {
  console.error((event as GPUUncapturedErrorEvent).error.message);
  Deno.exit(1);
});
/** What every frame is drawn into. */
export const target = createTarget(gpu.device, FIELD_PICTURE.width, FIELD_PICTURE.height);
/** What every figure is measured on. */
export const MACHINE = `${gpu.adapter}${
  gpu.software ? ", a software GPU" : ""
}, ${navigator.hardwareConcurrency} cores`;
/** The line that heads every report. */
export const CONDITIONS = `${target.width}x${target.height} on ${MACHINE}`;

/** A scene of one asset, with its source. */
export interface Subject {
  name: string;
  scene: OpenScene;
  asset: string;
  bundle: Bundle;
  recipe: Recipe;
  mesh: Mesh;
}

/** Opens a model, a generator, or a scene with one asset. */
export async function openSubject(location: string): Promise<Subject> {
  const scene = await openScene(await planScene(location, diskIo), diskIo, {
    onProgress: showBake,
  });
  const [[asset, bundle]] = scene.assets;
  const recipe = scene.recipes.get(bundle);
  if (!recipe) {
    throw new Error(`Cannot measure ${location}: a bundle has no source to compare with`);
  }
  return {
    name: basename(location),
    scene,
    asset,
    bundle,
    recipe,
    mesh: await loadMesh(recipe.source),
  };
}
