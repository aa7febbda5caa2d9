/** What every benchmark starts with: a device, a picture, and models baked through the cache. */
import { basename, resolve } from "node:path";
import type { Mesh } from "../bake/mesh.ts";
import { GENERATOR_NAMES } from "../bake/sources/generators/mod.ts";
import { loadMesh } from "../bake/sources/load_mesh.ts";
import { diskIo } from "../bake/sources/source.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { showBake } from "../cli/bake_flags.ts";
import { requestDevice } from "../runtime/device.ts";
import { type OpenScene, openScene, type Recipe } from "../viewer/load/open_scene.ts";
import { planScene } from "../viewer/load/plan_scene.ts";
import { createTarget } from "../viewer/picture.ts";
import { FIELD_PICTURE } from "./field.ts";

/** The device, and what it runs on. */
export const gpu = await requestDevice();
/** What every frame is drawn into. */
export const target = createTarget(gpu.device, FIELD_PICTURE.width, FIELD_PICTURE.height);
/** The line that heads every report. */
export const CONDITIONS = `${target.width}x${target.height} on ${gpu.adapter}` +
  `${gpu.software ? ", a software GPU" : ""}, ${navigator.hardwareConcurrency} cores`;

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

/** The models on the command line, or else the generated ones. */
export function namedModels(): string[] {
  const here = Deno.env.get("INIT_CWD") ?? ".";
  if (Deno.args.length === 0) return [...GENERATOR_NAMES];
  return Deno.args.map((name) => GENERATOR_NAMES.includes(name) ? name : resolve(here, name));
}

/** Prints a row of a Markdown table. */
export function printRow(...cells: (string | number)[]): void {
  const text = cells.map((cell) => typeof cell === "number" ? cell.toLocaleString("en") : cell);
  console.log(`| ${text.join(" | ")} |`);
}

/** Starts a Markdown table. */
export function printHeader(...names: string[]): void {
  console.log();
  printRow(...names);
  printRow(...names.map(() => "---"));
}
