/** What the server and the export tell the page. Both sides import it: web-standard APIs only. */
import type { Bundle } from "../../bundle/bundle.ts";
import { cannotRead } from "../../bundle/input_error.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { DrawOptions } from "../../runtime/draw_options.ts";
import type { Instance } from "../../runtime/instance.ts";
import type { Environment, Light, Panorama } from "../../runtime/light/rig.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import type { Shaders } from "../../runtime/shaders.ts";
import type { Weights } from "../../runtime/weights.ts";
import type { LiveStatus } from "../live/host.ts";

/** Beside the page. Not scene.json, which is what users call their own scenes. */
export const MANIFEST_FILE = "tessera.json";
/** The server's stream of `LiveEvents`, beside the page. */
export const EVENTS_ROUTE = "events";
/** The version that is written, and the only one that is read. */
const MANIFEST_VERSION = 1;

/** What the command line says, whatever the scene. */
export interface PageSettings {
  title: string;
  /** These win over the scene's. */
  given: Partial<DrawOptions>;
  budgetMiB?: number;
}

/** A scene without its assets' names, as a lone model's is its path. */
export interface ListedScene {
  /** URLs, relative to the page. Each stands for the same bytes for ever. */
  bundles: string[];
  instances: (Omit<Instance, "asset"> & { bundle: number })[];
  camera?: Camera;
  /** A panorama's bytes are at its `panoramaUrl`. */
  rig?: {
    lights: Light[];
    environment: Omit<Environment, "panorama"> & { panorama?: Omit<Panorama, "bytes"> };
  };
  tolerancePx: number;
  /** For each bundle, its patches' steps, or none if it is strict. */
  weights?: number[][];
}

/** The content of `MANIFEST_FILE`. */
export interface Manifest extends PageSettings {
  version: typeof MANIFEST_VERSION;
  /** Only from a server that has events. It changes with the page's code and settings. */
  live?: string;
  /** A server has none until its first bake ends. */
  scene?: ListedScene;
}

/** Each event's data, by its name. Each tells the whole state, so only the latest counts. */
export interface LiveEvents {
  manifest: Manifest;
  shaders: Shaders;
  status: LiveStatus;
}

/** A manifest with no scene yet. */
export function manifestOf({ title, given, budgetMiB }: PageSettings): Manifest {
  return { version: MANIFEST_VERSION, title, given, budgetMiB };
}

/** `urls` has each of the scene's bundles. */
export function listScene(scene: Scene, urls: Map<Bundle, string>): ListedScene {
  const bundles = [...new Set(urls.values())];
  const numbers = new Map(
    [...scene.assets].map(([name, bundle]) => [name, bundles.indexOf(urls.get(bundle)!)]),
  );
  const instances = scene.instances.map(({ asset, ...placing }) => (
    { bundle: numbers.get(asset)!, ...placing }
  ));
  const { camera, tolerancePx } = scene, full = scene.rig?.environment.panorama;
  const panorama = full &&
    { width: full.width, height: full.height, scale: full.scale, id: full.id };
  const rig = scene.rig && { ...scene.rig, environment: { ...scene.rig.environment, panorama } };
  const weights = scene.weights && listWeights(scene.weights, bundles, urls);
  return { bundles, instances, camera, rig, tolerancePx, ...weights && { weights } };
}

/** Bundles of equal bytes may share a URL. Each patch then takes its least weight. */
function listWeights(weights: Weights, bundles: string[], urls: Map<Bundle, string>): number[][] {
  const lists = bundles.map((): number[] => []);
  for (const [bundle, steps] of weights) {
    const list = lists[bundles.indexOf(urls.get(bundle)!)];
    steps.forEach((own, patch) => list[patch] = Math.min(own, list[patch] ?? own));
  }
  return lists;
}

/** The reverse of `listScene`, given a bundle for each URL, and the panorama if it lists one. */
export function sceneOf(
  { instances, camera, rig, tolerancePx, weights }: ListedScene,
  bundles: Bundle[],
  panorama?: Panorama,
): Scene {
  return {
    assets: new Map(bundles.map((bundle, number) => [String(number), bundle])),
    instances: instances.map(({ bundle, ...placing }) => ({ asset: String(bundle), ...placing })),
    camera,
    rig: rig && { ...rig, environment: { ...rig.environment, panorama } },
    tolerancePx,
    weights: new Map(weights?.map((steps, number) => [bundles[number], Uint8Array.from(steps)])),
  };
}

/** Relative to the page. It stands for the same bytes for ever. */
export function panoramaUrl({ id }: Pick<Panorama, "id">): string {
  return `bundles/sky-${id}.rgb9e5`;
}

/** Fetches the manifest beside the page. Only Tessera writes one, so its version vouches for it. */
export async function fetchManifest(): Promise<Manifest> {
  const refusal = (cause: string): Error => cannotRead(MANIFEST_FILE, cause);
  const response = await fetch(MANIFEST_FILE, { cache: "no-cache" }).catch(() => {
    throw refusal("the connection failed");
  });
  if (!response.ok) throw refusal(`the server answers ${response.status}`);
  const manifest = await response.json().catch(() => undefined);
  if (manifest?.version === MANIFEST_VERSION) return manifest;
  throw refusal(
    typeof manifest?.version === "number"
      ? `it has version ${manifest.version}, and this page reads version ${MANIFEST_VERSION}`
      : "it is not a manifest",
  );
}
