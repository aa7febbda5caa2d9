/**
 * A scene with its renderer. Both are made again when a bundle turns out to have been replaced, or
 * a cached bake to be damaged, as neither is the user's mistake.
 */
import type { Bundle } from "../bundle/bundle.ts";
import { SourceChanged } from "../bundle/byte_source.ts";
import { DamagedBundle } from "../bundle/damaged_bundle.ts";
import type { RendererOptions } from "../runtime/renderer.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import type { OpenScene } from "./load/open_scene.ts";

/** A bundle that is replaced again and again is given up. */
const MOST_TRIES = 3;

interface Failure {
  error: Error;
  bundle: Bundle;
}

/** Owns both. */
export class Showing implements Disposable {
  #renderer?: SceneRenderer;
  #failures: Failure[] = [];
  /** A bake that is damaged twice will not be mended by a third. */
  readonly #rebaked = new Set<string>();

  private constructor(
    public scene: OpenScene,
    private readonly device: GPUDevice,
    private readonly openScene: () => Promise<OpenScene>,
    private readonly options: RendererOptions,
  ) {}

  /** The renderer is not made until it is needed. */
  static async open(
    device: GPUDevice,
    openScene: () => Promise<OpenScene>,
    options: RendererOptions,
  ): Promise<Showing> {
    return new Showing(await openSteadily(openScene), device, openScene, options);
  }

  /** There is one after `run`. */
  get renderer(): SceneRenderer {
    return this.#renderer!;
  }

  /** The first reason why some of the present renderer's pages did not come. */
  get failure(): Error | undefined {
    return this.#failures[0]?.error;
  }

  /** Does some work with the renderer, and again with a new one if that would fare better. */
  async run<T>(work: (renderer: SceneRenderer) => T | Promise<T>): Promise<T> {
    for (let tries = 1;; tries++) {
      const attempt = Promise.try(async () => work(this.#renderer ??= await this.#create()));
      await attempt.catch(() => {});
      if (tries === MOST_TRIES || !await this.#isMendable()) return await attempt;
      const scene = await openSteadily(this.openScene);
      this[Symbol.dispose]();
      [this.scene, this.#renderer] = [scene, undefined];
    }
  }

  [Symbol.dispose](): void {
    this.#renderer?.destroy();
    this.scene[Symbol.dispose]();
  }

  #create(): Promise<SceneRenderer> {
    const failures: Failure[] = this.#failures = [];
    const onFailure = (error: Error, bundle: Bundle): void => void failures.push({ error, bundle });
    return SceneRenderer.create(this.device, this.scene, { ...this.options, onFailure });
  }

  async #isMendable(): Promise<boolean> {
    let isMendable = false;
    for (const { error, bundle } of this.#failures) {
      const recipe = JSON.stringify(this.scene.recipes.get(bundle));
      if (error instanceof SourceChanged) isMendable = true;
      else if (error instanceof DamagedBundle && !this.#rebaked.has(recipe)) {
        this.#rebaked.add(recipe);
        isMendable = await this.scene.forget(bundle) || isMendable;
      }
    }
    return isMendable;
  }
}

/** A bundle may be replaced between its header and its base mesh. */
async function openSteadily(openScene: () => Promise<OpenScene>): Promise<OpenScene> {
  for (let tries = 1;; tries++) {
    try {
      return await openScene();
    } catch (error) {
      if (tries === MOST_TRIES || !(error instanceof SourceChanged)) throw error;
    }
  }
}
