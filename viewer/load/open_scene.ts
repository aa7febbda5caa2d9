/** The slow half of loading: a bundle for each asset, from its file, the cache or the baker. */
import { bakeCached } from "../../bake/cache/bake_cached.ts";
import { cacheFolder } from "../../bake/cache/folder.ts";
import { type BakeSettings, settingsOf } from "../../bake/options.ts";
import { namedFiles, nameOf } from "../../bake/named_files.ts";
import type { MeshSource, SourceIo } from "../../bake/sources/source.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { checkIsFile, isUrl, openBytes } from "./byte_sources.ts";
import { isBundle, overridden, type ScenePlan } from "./plan_scene.ts";

/** How to bake what is not baked yet. */
export interface OpenOptions {
  /** These win over the scene's. */
  settings?: Partial<BakeSettings>;
  threads?: number;
  /** Default: `cacheFolder()`. */
  cache?: string;
  /** Told of each bake that is not in the cache. */
  onProgress?: (stage: string, fraction: number, model: string) => void;
}

/** What a bundle was baked from. */
export interface Recipe {
  source: MeshSource;
  settings: BakeSettings;
}

/** A scene that can be drawn. Disposing of it closes its files. */
export interface OpenScene extends Scene, Disposable {
  /** For each bundle that did not come ready-made. */
  recipes: Map<Bundle, Recipe>;
}

/** Opens the assets that instances use. Those that are alike share one bundle. */
export async function openScene(
  plan: ScenePlan,
  io: SourceIo,
  options: OpenOptions = {},
): Promise<OpenScene> {
  const used = new Set(plan.instances.map(({ asset }) => asset));
  const planned = [...plan.assets].filter(([name]) => used.has(name));
  // A slip in the last asset's path should not wait for the others' bakes.
  for (const path of planned.flatMap(([, { source }]) => namedFiles(source))) {
    if (!isUrl(path)) await checkIsFile(path);
  }

  using files = new DisposableStack();
  const assets = new Map<string, Bundle>();
  const recipes = new Map<Bundle, Recipe>();
  const opened = new Map<string, Bundle>();
  for (const [name, asset] of planned) {
    const { source } = asset;
    const asked = overridden(asset, options.settings ?? {});
    const recipe = { source, settings: settingsOf(asked) };
    const key = JSON.stringify([Object.entries(source).sort(), recipe.settings]);
    let bundle = opened.get(key);
    if (!bundle && isBundle(source)) {
      const { source: location, ...extras } = source;
      const unused = Object.keys({ ...extras, ...asked }).join(", ");
      if (unused) io.warn(`${location} is baked already, so these have no effect: ${unused}.`);
      bundle = await Bundle.open(await openBytes(location, files));
    } else if (!bundle) {
      bundle = await bakeOnDemand(recipe, io, options);
      recipes.set(bundle, recipe);
    }
    opened.set(key, bundle);
    assets.set(name, bundle);
  }
  const kept = files.move();
  return { ...plan, assets, recipes, [Symbol.dispose]: () => kept.dispose() };
}

async function bakeOnDemand(
  { source, settings }: Recipe,
  io: SourceIo,
  { threads, onProgress, cache = cacheFolder() }: OpenOptions,
): Promise<Bundle> {
  const name = nameOf(source);
  const report = (stage: string, fraction: number) => onProgress?.(stage, fraction, name);
  const bytes = await bakeCached(source, { ...settings, threads, onProgress: report }, io, cache);
  return await Bundle.open(memorySource(name, bytes));
}
