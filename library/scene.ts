import { cacheFolder } from "../bake/cache/folder.ts";
import type { BakeSettings } from "../bake/options.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { DamagedBundle } from "../bundle/damaged_bundle.ts";
import type { Bounds } from "../bundle/vector.ts";
import type { Camera } from "../runtime/camera.ts";
import type { Renderer, RendererOptions } from "../runtime/renderer.ts";
import { cameraOf } from "../runtime/scene/default_camera.ts";
import { sceneBounds } from "../runtime/scene/scene.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { type OpenScene, openScene } from "../viewer/load/open_scene.ts";
import { planScene } from "../viewer/load/plan_scene.ts";
import { ioFor, locationOf, type WarningOptions } from "./host.ts";

/** Baked models and their places, for any number of renderers. It may hold files open. */
export interface Scene extends Disposable {
  /** The scene's own, or one that shows all of it in a square or wider picture. */
  readonly camera: Camera;
  /** The box round all instances. */
  readonly bounds: Bounds;
  /** The error that the scene allows on screen, in pixels. */
  readonly tolerancePx: number;
  /** Closes its files. Destroy its renderers first. */
  close(): void;
}

/** How to load a scene. Settings for the bake win over those in the scene file. */
export interface LoadOptions extends Partial<BakeSettings>, WarningOptions {
  /** The folder of cached bakes. Default: `$TESSERA_CACHE`, or one in the user's cache folder. */
  cache?: string;
  /** How many workers a bake may use. Default: one for each core. */
  threads?: number;
  /** Told how much of a model's bake is done, from 0 to 1. A cached bake says nothing. */
  onProgress?: (stage: string, fraction: number, model: string) => void;
}

/** What lies behind each scene that is still open. */
const contents = new WeakMap<Scene, OpenScene>();

/**
 * Loads a scene, and bakes what the cache does not hold. Bad input rejects with an `InputError`.
 *
 * @param location A scene file, or one model: a mesh file, a heightmap, a generator's name, a
 * `.tess` file or its URL.
 *
 * @example Load a mesh file as a scene
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadScene } from "@tessera/tessera";
 *
 * const folder = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${folder}/sail.obj`, "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n");
 *
 * using scene = await loadScene(`${folder}/sail.obj`, { cache: folder });
 * assert.deepEqual(scene.bounds, { min: [0, 0, 0], max: [2, 3, 0] });
 *
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function loadScene(location: string | URL, options: LoadOptions = {}): Promise<Scene> {
  const { cache, threads, onProgress, onWarning, ...settings } = options;
  const io = ioFor({ onWarning });
  const plan = await planScene(locationOf(location), io, cache ?? cacheFolder());
  const opened = await openScene(plan, io, { cache, threads, onProgress, settings });
  const close = (): void => {
    contents.delete(scene);
    opened[Symbol.dispose]();
  };
  const scene: Scene = {
    camera: structuredClone(cameraOf(opened, 1)),
    bounds: sceneBounds(opened),
    tolerancePx: opened.tolerancePx,
    close,
    [Symbol.dispose]: close,
  };
  contents.set(scene, opened);
  return scene;
}

/**
 * Uploads a scene's coarsest level to the caller's device, which needs no features and only the
 * default limits. Frames bring the rest as they need it.
 *
 * @example Draw into your own texture
 * ```ts
 * import assert from "node:assert/strict";
 * import { createRenderer, loadScene } from "@tessera/tessera";
 *
 * const folder = await Deno.makeTempDir();
 * await Deno.writeTextFile(`${folder}/sail.obj`, "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n");
 * using scene = await loadScene(`${folder}/sail.obj`, { cache: folder });
 *
 * const adapter = await navigator.gpu.requestAdapter();
 * const device = await adapter!.requestDevice();
 * const target = device.createTexture({
 *   size: [320, 200],
 *   format: "bgra8unorm",
 *   usage: GPUTextureUsage.RENDER_ATTACHMENT,
 * });
 *
 * using renderer = await createRenderer(device, scene);
 * const stats = await renderer.settle(target, { tolerancePx: 0.5 });
 * assert.equal(stats.triangles, 1);
 *
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function createRenderer(
  device: GPUDevice,
  scene: Scene,
  { budgetMiB, uploadMiB, onWarning }: RendererOptions = {},
): Promise<Renderer> {
  const opened = contents.get(scene);
  if (!opened) throw new TypeError("Cannot draw: the scene is closed, or is not from loadScene");
  const { warn } = ioFor({ onWarning });
  let renderer: Renderer | undefined = undefined;
  const onFailure = (error: Error, bundle: Bundle): void => {
    // A damaged bake leaves the cache, so that the next `loadScene` makes it again.
    if (error instanceof DamagedBundle) opened.forget(bundle);
    // Until there is a renderer, this function rejects instead. A handler may throw, so it runs
    // apart.
    if (renderer) queueMicrotask(() => warn(error.message));
  };
  return renderer = await SceneRenderer.create(device, opened, { budgetMiB, uploadMiB, onFailure });
}
