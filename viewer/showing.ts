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
/** A replacement may still be being written. */
const MEND_AGAIN_MS = 1000;

/** What a viewer hears while it runs. */
export interface ShowingEvents {
  /** A new renderer has taken the old one's place, so long after the failure. */
  onMended(ms: number): void;
  /** Pages will not come, or the scene could not be opened again. */
  onError(error: unknown): void;
}

interface Failure {
  error: Error;
  bundle: Bundle;
}

/** Owns both. */
export class Showing implements Disposable {
  #renderer?: SceneRenderer;
  #failures: Failure[] = [];
  #onFailure?: () => void;
  #timer?: ReturnType<typeof setTimeout>;
  #isDisposed = false;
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

  /** There is one after `run`. `keepMending` may put another in its place. */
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
      const attempt = Promise.try(async () =>
        work(this.#renderer ??= await this.#create(this.scene, this.#failures))
      );
      await attempt.catch(() => {});
      if (tries === MOST_TRIES || !await this.#isMendable()) return await attempt;
      this.#replace(await openSteadily(this.openScene));
    }
  }

  /** From now on, mends in the background. The present renderer serves until the next is ready. */
  keepMending({ onMended, onError }: ShowingEvents): void {
    let since: number | undefined, lastMessage = "";
    const attempt = async (): Promise<void> => {
      try {
        if (await this.#mend()) onMended(performance.now() - since!);
        else for (const { error } of this.#failures.splice(0)) onError(error);
        [since, lastMessage] = [undefined, ""];
      } catch (error) {
        if (this.#isDisposed) return;
        if (String(error) !== lastMessage) onError(error);
        lastMessage = String(error);
        this.#timer = setTimeout(attempt, MEND_AGAIN_MS);
      }
    };
    this.#onFailure = () => {
      if (since !== undefined) return;
      since = performance.now();
      attempt();
    };
    if (this.failure) this.#onFailure();
  }

  [Symbol.dispose](): void {
    this.#isDisposed = true;
    clearTimeout(this.#timer);
    this.#renderer?.destroy();
    this.scene[Symbol.dispose]();
  }

  async #mend(): Promise<boolean> {
    if (!await this.#isMendable()) return false;
    using next = new DisposableStack();
    const scene = next.use(await openSteadily(this.openScene)), failures: Failure[] = [];
    const renderer = next.use(await this.#create(scene, failures));
    if (this.#isDisposed) return false;
    next.move();
    this.#replace(scene, renderer, failures);
    return true;
  }

  #create(scene: OpenScene, failures: Failure[]): Promise<SceneRenderer> {
    const onFailure = (error: Error, bundle: Bundle): void => {
      failures.push({ error, bundle });
      this.#onFailure?.();
    };
    return SceneRenderer.create(this.device, scene, { ...this.options, onFailure });
  }

  #replace(scene: OpenScene, renderer?: SceneRenderer, failures: Failure[] = []): void {
    this.#renderer?.destroy();
    this.scene[Symbol.dispose]();
    [this.scene, this.#renderer, this.#failures] = [scene, renderer, failures];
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
