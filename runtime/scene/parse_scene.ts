import type { Camera } from "../camera.ts";
import { DRAW_DEFAULTS } from "../draw_options.ts";
import { DEFAULT_RIG } from "../light/rig.ts";
import type { AssetDescription, SceneDescription } from "./description.ts";
import { JsonFile } from "./json_file.ts";
import { layOut, type Placement } from "./placement.ts";
import { assetSchema, sceneSchema } from "./schema.ts";
import { suggest } from "./suggest.ts";

const MAX_INSTANCES = 1_000_000;
const DEFAULT_FOV = 50;

/** Reads a scene file. A mistake throws an `InputError` with `fileName`, the line and the key. */
export function parseScene(bytes: Uint8Array, fileName: string): SceneDescription {
  const file = new JsonFile(bytes, fileName);
  const scene = file.read([], sceneSchema);
  const names = Object.keys(scene.assets);
  const assets = new Map(names.map((name) => [name, readAsset(file, name)]));
  const placements = scene.instances ?? names.map((asset) => ({ asset }));
  // An accented letter has two encodings that look alike, and macOS's file names use the rarer.
  const spellings = new Map(names.map((name) => [name.normalize(), name]));
  for (const placement of placements.filter(({ asset }) => !assets.has(asset))) {
    placement.asset = spellings.get(placement.asset.normalize()) ?? placement.asset;
  }
  checkPlacements(file, placements, assets);
  const fov = scene.camera?.fov ?? DEFAULT_FOV;
  const withFov = (camera: Omit<Camera, "fov">): Camera => ({ fov, ...camera });
  return {
    assets,
    instances: placements.flatMap((placement) => {
      const instances = layOut(placement), { maxWeight } = assets.get(placement.asset)!;
      return maxWeight ? instances.map((instance) => ({ ...instance, maxWeight })) : instances;
    }),
    camera: scene.camera && withFov(scene.camera),
    cameraPath: scene.cameraPath?.map(withFov),
    viewpoints: scene.viewpoints?.map(withFov),
    // A picture has its own sun.
    lights: scene.lights ?? (scene.environment?.picture ? [] : DEFAULT_RIG.lights),
    environment: scene.environment ?? DEFAULT_RIG.environment,
    tolerancePx: scene.tolerance ?? DRAW_DEFAULTS.tolerancePx,
  };
}

function readAsset(file: JsonFile, name: string): AssetDescription {
  const asset = file.read(["assets", name], assetSchema);
  if ("source" in asset && asset.height !== undefined && asset.displacement === undefined) {
    throw file.mistake(["assets", name, "height"], 'has no effect without "displacement"');
  }
  return asset;
}

/** The rules that span several keys. Instances are counted here, before any is made. */
function checkPlacements(
  file: JsonFile,
  placements: Placement[],
  assets: Map<string, AssetDescription>,
): void {
  let count = 0;
  for (const [i, { asset, grid, spacing, randomRotation, randomYaw }] of placements.entries()) {
    const mistake = (key: string, why: string) => file.mistake(["instances", i, key], why);
    if (!assets.has(asset)) {
      const advice = suggest(asset, [...assets.keys()]);
      throw mistake("asset", `names ${JSON.stringify(asset)}, which is not an asset; ${advice}`);
    }
    count += grid ? grid[0] * grid[1] : 1;
    if (count > MAX_INSTANCES) {
      const [asked, limit] = [count, MAX_INSTANCES].map((n) => n.toLocaleString("en"));
      const key = grid ? "grid" : "asset";
      throw mistake(key, `brings the scene to ${asked} instances, and the limit is ${limit}`);
    }
    if (grid && spacing === undefined) throw mistake("grid", 'needs a "spacing"');
    if (!grid && spacing !== undefined) throw mistake("spacing", 'has no effect without "grid"');
    if (randomRotation !== undefined && randomYaw !== undefined) {
      throw mistake("randomYaw", 'cannot be combined with "randomRotation"');
    }
  }
}
