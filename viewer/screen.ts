/** What a viewer draws: one scene after another, under one camera. Web-standard APIs only. */
import type { DrawOptions } from "../runtime/draw_options.ts";
import type { Passes } from "../runtime/passes/passes.ts";
import type { FrameOptions } from "../runtime/renderer.ts";
import type { Scene } from "../runtime/scene/scene.ts";
import { SceneRenderer, type SceneRendererOptions, type Size } from "../runtime/scene_renderer.ts";
import { SHADERS, type Shaders } from "../runtime/shaders.ts";
import { Decoders } from "../runtime/streaming/decoders.ts";
import { RecentChunks } from "../runtime/streaming/recent_chunks.ts";
import { Controls, startOf } from "./controls.ts";
import { compilePasses, tryPasses } from "./try_shaders.ts";

/** What a screen is drawn to, and how. */
export interface ScreenOptions extends Pick<SceneRendererOptions, "budgetMiB" | "onFailure"> {
  /** Of the frames, until one of another size is drawn. */
  size: Size;
  format: GPUTextureFormat;
  /** These win over every scene's. */
  given: Partial<DrawOptions>;
}

/** A new bundle stays hidden while its pages come, so that it does not show coarse. Up to this. */
const MOST_HIDDEN_MS = 1000;
const RECENT_BYTES = 128 << 20;

/**
 * Each change takes effect between two frames, and one that fails leaves all as it was. Let one
 * end before the next begins. Nothing can be drawn until there is a scene.
 */
export class Screen implements Disposable {
  readonly #decoders = new Decoders({ isLasting: true });
  readonly #recent = new RecentChunks(RECENT_BYTES);
  #passes: Promise<Passes>;
  #renderer?: SceneRenderer;
  #controls?: Controls;
  #size: Size;
  #isStale = true;
  #isDisposed = false;

  constructor(private readonly device: GPUDevice, private readonly options: ScreenOptions) {
    this.#size = options.size;
    this.#decoders.warmUp();
    this.#passes = compilePasses(device, SHADERS);
    this.#passes.catch(() => {});
  }

  /** Another may take its place with each scene. */
  get renderer(): SceneRenderer {
    return this.#renderer!;
  }

  get controls(): Controls {
    return this.#controls!;
  }

  /** Whether drawing again would change the picture, though the view is the same. */
  get wantsFrame(): boolean {
    return this.#isStale || this.renderer.wantsFrame;
  }

  /** What the controls ask for. */
  get frameOptions(): FrameOptions {
    return { ...this.controls.options, camera: this.controls.camera };
  }

  /** Submits a frame. */
  draw(target: GPUTexture): void {
    this.#size = { width: target.width, height: target.height };
    this.#isStale = false;
    this.renderer.draw(target, this.frameOptions);
  }

  /** Goes over to a scene. The last one's bundles are not read once this has resolved. */
  async useScene(scene: Scene): Promise<void> {
    const start = startOf(scene, this.#size.width / this.#size.height, this.options.given);
    if (!this.#renderer?.rearrange(scene)) {
      const next = await this.#rendererFor(scene);
      if (this.#renderer) {
        next.selectedFor = this.#renderer.selectedFor;
        const { camera, options } = this.controls.viewAfter(start);
        // A failure shows again in the frames that follow.
        await atMost(MOST_HIDDEN_MS, next.preload(this.#size, { ...options, camera }));
        next.succeed(this.#renderer);
      }
      this.#renderer = next;
      if (this.#isDisposed) next.destroy();
    }
    (this.#controls ??= new Controls(start)).follow(start);
    this.#isStale = true;
  }

  /** Goes over to edited shaders, or rejects with an `InputError` that says where they fail. */
  async useShaders(shaders: Shaders): Promise<void> {
    const { device, options: { format } } = this, renderer = this.#renderer;
    const earlier = await this.#passes.catch(() => undefined);
    if (earlier && JSON.stringify(shaders) === JSON.stringify(earlier.shaders)) return;
    const passes = await compilePasses(device, shaders, earlier);
    if (renderer) {
      await tryPasses(device, passes, renderer, { format, options: this.frameOptions });
      renderer.passes = passes;
    }
    this.#passes = Promise.resolve(passes);
    this.#isStale = true;
  }

  [Symbol.dispose](): void {
    this.#isDisposed = true;
    this.#renderer?.destroy();
    this.#decoders.destroy();
  }

  async #rendererFor(scene: Scene): Promise<SceneRenderer> {
    const { budgetMiB, onFailure } = this.options;
    this.#recent.next();
    const shared = { passes: await this.#passes, decoders: this.#decoders, recent: this.#recent };
    return await SceneRenderer.create(this.device, scene, { budgetMiB, onFailure, ...shared });
  }
}

/** Waits for `work` to end, well or badly, or for the time to run out. */
function atMost(ms: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    work.catch(() => {}).then(() => resolve(clearTimeout(timer)));
  });
}
