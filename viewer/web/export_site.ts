/** The page, a scene's bundles and its manifest, as files for any static server. */
import { digestOf } from "../../bake/cache/digest.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { type ByteSource, memorySource } from "../../bundle/byte_source.ts";
import { DamagedBundle } from "../../bundle/damaged_bundle.ts";
import type { OpenScene } from "../load/open_scene.ts";
import { buildPage } from "./build_page.ts";
import {
  type ListedScene,
  listScene,
  MANIFEST_FILE,
  manifestOf,
  type PageSettings,
  panoramaUrl,
} from "./manifest.ts";
import { bundleUrl } from "./names.ts";
import { SiteFolder } from "./site_folder.ts";

const CHUNK_BYTES = 4 << 20;

/** What to export. */
export interface ExportOptions extends PageSettings {
  /** Called once the folder is known to be fit, and again after a cached bake is found damaged. */
  openScene(): Promise<OpenScene>;
  /** Files that the scene names. They stay, even if an earlier export wrote them. */
  inputs: string[];
}

/** What a site consists of. */
export interface ExportFigures {
  bundles: number;
  /** Of all its files. */
  bytes: number;
}

type Write = (name: string, bytes: Uint8Array) => Promise<void>;

/** The manifest comes last, so an earlier export in `folder` works until this one does. */
export async function exportSite(folder: string, options: ExportOptions): Promise<ExportFigures> {
  const encoder = new TextEncoder(), site = await SiteFolder.open(folder);
  const page = [...await buildPage()].map(([name, text]) => [name, encoder.encode(text)] as const);
  for (const [name, bytes] of page) await site.check(name, bytes);
  await site.check(MANIFEST_FILE);

  const sizes = new Map<string, number>();
  const write: Write = (name, bytes) => {
    sizes.set(name, bytes.length);
    return site.write(name, bytes);
  };
  const scene = await writeBundles(options.openScene, write);
  for (const [name, bytes] of page) await write(name, bytes);
  await write(MANIFEST_FILE, encoder.encode(JSON.stringify({ ...manifestOf(options), scene })));
  await site.removeStale(options.inputs);
  return { bundles: scene.bundles.length, bytes: sizes.values().reduce((a, b) => a + b) };
}

async function writeBundles(
  open: () => Promise<OpenScene>,
  write: Write,
  rebaked: Set<string> = new Set(),
): Promise<ListedScene> {
  using scene = await open();
  const urls = new Map<Bundle, string>();
  for (const bundle of new Set(scene.assets.values())) {
    const bytes = await allOf(bundle.source);
    try {
      // The very bytes that are written, whatever has become of their file.
      await (await Bundle.open(memorySource(bundle.name, bytes))).checkPages();
    } catch (error) {
      // Damage in the cache is not the user's mistake. A bake gets one more chance.
      const recipe = JSON.stringify(scene.recipes.get(bundle));
      const isMendable = error instanceof DamagedBundle && !rebaked.has(recipe);
      if (!isMendable || !await scene.forget(bundle)) throw error;
      return await writeBundles(open, write, rebaked.add(recipe));
    }
    const url = bundleUrl(bundle.name, digestOf(bytes));
    urls.set(bundle, url);
    await write(url, bytes);
  }
  const panorama = scene.rig?.environment.panorama;
  if (panorama) await write(panoramaUrl(panorama), panorama.bytes);
  return listScene(scene, urls);
}

async function allOf(source: ByteSource): Promise<Uint8Array> {
  const bytes = new Uint8Array(source.size);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    bytes.set(await source.read(at, Math.min(CHUNK_BYTES, bytes.length - at)), at);
  }
  return bytes;
}
