/** The slow half of loading: a bundle for each asset, from its file, the cache or the baker. */
import { BakeCache, type OpenBundle } from "../../bake/cache/bake_cache.ts";
import { removeEntry } from "../../bake/cache/entry.ts";
import { cacheFolder } from "../../bake/cache/folder.ts";
import type { BakeSettings } from "../../bake/options.ts";
import { nameOf } from "../../bake/named_files.ts";
import type { SourceIo } from "../../bake/sources/source.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import type { HttpOptions } from "../../runtime/sources/http_source.ts";
import { type Weighing, weighScene } from "../weights/weigh_scene.ts";
import { checkIsFile, openBundle, openBytes, openFile } from "./byte_sources.ts";
import { filesOf, type Order, ordersOf, type Recipe } from "./orders.ts";
import { isBundle, type ScenePlan } from "./plan_scene.ts";

/** How to bake what is not baked yet, and to fetch what is on a server. */
export interface OpenOptions extends Pick<Weighing, "device"> {
  /** These win over the scene's. */
  settings?: Partial<BakeSettings>;
  threads?: number;
  /** Default: `cacheFolder()`. */
  cache?: string;
  /** Told of each bake, and of weights, that are not in the cache. */
  onProgress?: (stage: string, fraction: number, model: string) => void;
  /** Default: `HTTP_DEFAULTS`. */
  http?: Partial<HttpOptions>;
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

/** Warnings are given in the scene's order, whichever job ends first. */
interface Job extends Order {
  bundle?: Bundle;
  entry?: string;
  removal?: Promise<boolean>;
}

/** Opens the assets that instances use. Those that are alike share one bundle, and its weights. */
export async function openScene(
  plan: ScenePlan,
  io: SourceIo,
  options: OpenOptions = {},
): Promise<OpenScene> {
  const orderOf = ordersOf(plan, options.settings ?? {});
  const jobOf = new Map(Array.from(orderOf.values(), (order) => [order.key, { ...order } as Job]));
  const jobs = [...jobOf.values()];
  // A slip in the last asset's path should not wait for the others' bakes.
  await inOrder(filesOf(jobs).map(checkIsFile));

  const files = new DisposableStack();
  let scene: Scene;
  try {
    await openAll(jobs, files, io, options);
    const assets = new Map([...orderOf].map(([name, { key }]) => [name, jobOf.get(key)!.bundle!]));
    scene = { ...plan, assets };
    scene.weights = await weighScene(scene, { ...options, warn: (text) => io.warn(text) });
  } catch (error) {
    files.dispose();
    throw error;
  }
  const baked = jobs.filter(({ recipe }) => !isBundle(recipe.source));
  return {
    ...scene,
    recipes: new Map(baked.map(({ bundle, recipe }) => [bundle!, recipe])),
    async forget(bundle) {
      const job = baked.find((job) => job.bundle === bundle);
      // Only once, as a sound bake may have taken the entry's place by a second call.
      return !!job?.entry && await (job.removal ??= removeEntry(job.entry));
    },
    [Symbol.dispose]: () => files.dispose(),
  };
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
    Object.assign(job, await cache.get(source, { ...settings, threads, onProgress: report }));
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
