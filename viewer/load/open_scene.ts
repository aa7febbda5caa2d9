/** The slow half of loading: a bundle for each asset, from its file, the cache or the baker. */
import { BakeCache, type Baked, type OpenBundle } from "../../bake/cache/bake_cache.ts";
import { cacheFolder } from "../../bake/cache/folder.ts";
import { type BakeSettings, settingsOf } from "../../bake/options.ts";
import { namedFiles, nameOf } from "../../bake/named_files.ts";
import type { MeshSource, SourceIo } from "../../bake/sources/source.ts";
import { Bundle } from "../../bundle/bundle.ts";
import type { ByteSource } from "../../bundle/byte_source.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import type { HttpOptions } from "../../runtime/sources/http_source.ts";
import { checkIsFile, isUrl, openBytes, openFile } from "./byte_sources.ts";
import { isBundle, overridden, type PlannedAsset, type ScenePlan } from "./plan_scene.ts";

/** How to bake what is not baked yet, and to fetch what is on a server. */
export interface OpenOptions {
  /** These win over the scene's. */
  settings?: Partial<BakeSettings>;
  threads?: number;
  /** Default: `cacheFolder()`. */
  cache?: string;
  /** Told of each bake that is not in the cache. */
  onProgress?: (stage: string, fraction: number, model: string) => void;
  /** Default: `HTTP_DEFAULTS`. */
  http?: Partial<HttpOptions>;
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
  /**
   * Drops a bundle from the cache, so that the next opening bakes it again. True if it came from
   * the cache and is now gone.
   */
  forget(bundle: Bundle): Promise<boolean>;
}

/** One bundle to open, for all the assets that are alike. */
interface Job {
  recipe: Recipe;
  /** Given in the scene's order, whichever job ends first. */
  warnings: string[];
  bundle?: Bundle;
  forget?: Baked["forget"];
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
  const paths = new Set(planned.flatMap(([, { source }]) => namedFiles(source)));
  await inOrder([...paths].filter((path) => !isUrl(path)).map(checkIsFile));

  const jobOf = jobsFor(planned, options.settings ?? {});
  const jobs = [...new Set(jobOf.values())];
  const files = new DisposableStack();
  try {
    await openAll(jobs, files, io, options);
  } catch (error) {
    files.dispose();
    throw error;
  }
  const baked = jobs.filter(({ recipe }) => !isBundle(recipe.source));
  return {
    ...plan,
    assets: new Map([...jobOf].map(([name, { bundle }]) => [name, bundle!])),
    recipes: new Map(baked.map(({ bundle, recipe }) => [bundle!, recipe])),
    forget: async (bundle) => await baked.find((job) => job.bundle === bundle)?.forget?.() ?? false,
    [Symbol.dispose]: () => files.dispose(),
  };
}

/** Each asset's job, by the asset's name. */
function jobsFor(
  assets: [string, PlannedAsset][],
  overrides: Partial<BakeSettings>,
): Map<string, Job> {
  const byRecipe = new Map<string, Job>();
  return new Map(assets.map(([name, asset]) => {
    const { source } = asset;
    const asked = overridden(asset, overrides);
    const recipe = { source, settings: settingsOf(asked) };
    const key = JSON.stringify([Object.entries(source).sort(), recipe.settings]);
    if (!byRecipe.has(key)) byRecipe.set(key, { recipe, warnings: needlessKeys(source, asked) });
    return [name, byRecipe.get(key)!];
  }));
}

function needlessKeys(source: MeshSource, asked: Partial<BakeSettings>): string[] {
  if (!isBundle(source)) return [];
  const { source: location, ...extras } = source;
  const unused = Object.keys({ ...extras, ...asked }).join(", ");
  if (!unused) return [];
  return [`${withoutPassword(location)} is baked already, so these have no effect: ${unused}.`];
}

/** All that is baked already opens at once. Then the bakes take turns, as each uses every core. */
async function openAll(
  jobs: Job[],
  files: DisposableStack,
  io: SourceIo,
  { threads, onProgress, http, cache: folder = cacheFolder() }: OpenOptions,
): Promise<void> {
  const openCached: OpenBundle = (path, name) =>
    openBundle(files, (own) => openFile(path, own, name));
  const cache = new BakeCache(folder, io, openCached);

  const openings = jobs.map(async (job) => {
    const { source, settings } = job.recipe;
    if (!isBundle(source)) Object.assign(job, await cache.find(source, settings));
    else job.bundle = await openBundle(files, (own) => openBytes(source.source, own, http));
  });
  // Closing ends the openings that are under way, so an error does not wait for a silent server.
  await inOrder(openings, () => files.dispose());

  for (const job of jobs) {
    for (const warning of job.warnings) io.warn(warning);
    if (job.bundle) continue;
    const { source, settings } = job.recipe;
    const report = (stage: string, fraction: number): void =>
      onProgress?.(stage, fraction, nameOf(source));
    // It looks again, because an earlier job may have baked a copy of the same model.
    const { bundle, forget } = await cache.get(source, {
      ...settings,
      threads,
      onProgress: report,
    });
    Object.assign(job, { bundle, forget });
  }
}

/** A source that holds no sound bundle is closed at once, and any other with `files`. */
async function openBundle(
  files: DisposableStack,
  openSource: (own: DisposableStack) => Promise<ByteSource>,
): Promise<Bundle> {
  const own = files.use(new DisposableStack());
  try {
    return await Bundle.open(await openSource(own));
  } catch (error) {
    own.dispose();
    throw error;
  }
}

/** Throws the first error in the list, not the first in time, once all tasks have ended. */
async function inOrder(tasks: Promise<unknown>[], cancel?: () => void): Promise<void> {
  const ended = Promise.allSettled(tasks);
  try {
    for (const task of tasks) await task;
  } catch (error) {
    cancel?.();
    await ended;
    throw error;
  }
}
