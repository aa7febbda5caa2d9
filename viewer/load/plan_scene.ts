/** The quick half of loading: what a scene consists of, before anything is baked. */
import { dirname, isAbsolute, join } from "node:path";
import { cannotRead } from "../../bundle/input_error.ts";
import type { BakeSettings } from "../../bake/options.ts";
import { mapPaths } from "../../bake/named_files.ts";
import type { FileSource, MeshSource, SourceIo } from "../../bake/sources/source.ts";
import { DRAW_DEFAULTS } from "../../runtime/draw_options.ts";
import type { Rig } from "../../runtime/light/rig.ts";
import { parseScene, type SceneDescription } from "../../runtime/scene/mod.ts";
import { layOut } from "../../runtime/scene/placement.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { isUrl } from "./byte_sources.ts";
import { loadPanorama } from "./panorama.ts";
import { sourceAt } from "./source_at.ts";

/** An asset whose paths no longer depend on the scene file. */
export interface PlannedAsset {
  source: MeshSource;
  /** What the scene asks of the bake. */
  settings: Partial<BakeSettings>;
}

/** A scene that is ready to be baked and opened. */
export interface ScenePlan extends Omit<SceneDescription, "assets" | "lights" | "environment"> {
  assets: Map<string, PlannedAsset>;
  rig?: Rig;
  /** Where its panorama is from. */
  environmentFile?: string;
}

/** Whether a location is a scene file, and not a model that stands in for one. */
export function isSceneFile(location: string): boolean {
  return /\.jsonc?$/i.test(location);
}

/** Whether a source is baked already. Only bundles are fetched, so any URL is taken for one. */
export function isBundle(source: MeshSource): source is FileSource {
  return "source" in source && (isUrl(source.source) || /\.tess$/i.test(source.source));
}

/** Reads a scene file, or makes a scene of one model. `cache` is as for `sourceAt`. */
export async function planScene(
  location: string,
  io: SourceIo,
  cache?: string,
): Promise<ScenePlan> {
  if (isUrl(location) || !isSceneFile(location)) {
    const name = withoutPassword(location);
    return {
      assets: new Map([[name, { source: await sourceAt(location, io, cache), settings: {} }]]),
      instances: layOut({ asset: name }),
      tolerancePx: DRAW_DEFAULTS.tolerancePx,
    };
  }

  const { lights, environment: { picture, ...environment }, ...description } = parseScene(
    await io.read(location),
    location,
  );
  const fileAt = (path: string, owner: string): string => {
    if (!isUrl(path)) return isAbsolute(path) ? path : join(dirname(location), path);
    const url = withoutPassword(path);
    throw cannotRead(location, `${owner} names ${url}, but only a bundle may be a URL`);
  };
  const assets = new Map<string, PlannedAsset>();
  for (const [name, { bake: settings = {}, maxWeight: _, ...written }] of description.assets) {
    const source = mapPaths(written, (path) => {
      const isFetched = "source" in written && path === written.source && isUrl(path);
      return isFetched ? path : fileAt(path, `asset "${name}"`);
    });
    assets.set(name, { source, settings });
  }
  const environmentFile = picture && fileAt(picture, "environment");
  const panorama = environmentFile ? await loadPanorama(environmentFile, io) : undefined;
  const rig = { lights, environment: { ...environment, panorama } };
  return { ...description, assets, rig, environmentFile };
}

/** What an asset is baked with. Whatever `overrides` sets wins over the scene. */
export function overridden<Options extends Partial<BakeSettings>>(
  { settings }: PlannedAsset,
  overrides: Options,
): Options {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return { ...settings, ...Object.fromEntries(given) } as Options;
}
