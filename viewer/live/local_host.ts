/** Shows a live scene on this machine's GPU: in a window, in a picture that is rewritten, or both. */
import { defineTask } from "../../bake/workers/task.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import type { Shaders } from "../../runtime/shaders.ts";
import { createTarget, readPixels, writePicture } from "../picture.ts";
import { Screen, type ScreenOptions } from "../screen.ts";
import { runWindow } from "../window/mod.ts";
import type { Host, LiveStatus } from "./host.ts";

const WRITE_PICTURE = defineTask(import.meta.resolve("../picture.ts"), writePicture);

/** Where to show it. */
export interface LocalOptions extends Omit<ScreenOptions, "format"> {
  /** `describe` gives the figures in its title. */
  window?: { title: string; describe(screen: Screen, status: LiveStatus): string };
  /** A PNG. `check` rejects if it must not be written. */
  picture?: { path: string; check?(): Promise<void> };
}

/** The window opens with the first scene. */
export class LocalHost implements Host, Disposable {
  readonly screen: Screen;
  readonly #closed = Promise.withResolvers<void>();
  readonly #target: GPUTexture;
  /** Coding a PNG takes longer than several frames. */
  readonly #writer = WorkerPool.start(1, WRITE_PICTURE.module);
  #status: LiveStatus = { errors: [], bakes: [] };
  #window?: Promise<void>;
  #nextFrame?: PromiseWithResolvers<void>;

  constructor(private readonly device: GPUDevice, private readonly options: LocalOptions) {
    const { size, window, picture } = options;
    this.#target = createTarget(device, size.width, size.height);
    const format = window ? navigator.gpu.getPreferredCanvasFormat() : this.#target.format;
    this.screen = new Screen(device, { ...options, format });
    if (picture) this.#writer.warmUp();
  }

  /** Resolves when the user closes the window, and rejects if it fails. */
  get closed(): Promise<void> {
    return this.#closed.promise;
  }

  useScene(scene: Scene): Promise<void> {
    return this.screen.useScene(scene);
  }

  useShaders(shaders: Shaders): Promise<void> {
    return this.screen.useShaders(shaders);
  }

  /** Only a picture waits for all its pages. A window sharpens as they come. */
  async present(): Promise<void> {
    const { window, picture } = this.options;
    if (picture) await this.#write(picture);
    if (!window) return;
    const { promise } = this.#nextFrame = Promise.withResolvers();
    this.#window ??= this.#open(window).then(this.#closed.resolve, this.#closed.reject);
    await promise;
  }

  showStatus(status: LiveStatus): void {
    this.#status = status;
  }

  [Symbol.dispose](): void {
    this.screen[Symbol.dispose]();
    this.#target.destroy();
    this.#writer.close();
  }

  async #write({ path, check }: NonNullable<LocalOptions["picture"]>): Promise<void> {
    const { screen, device } = this, target = this.#target, { width, height } = target;
    await check?.();
    await screen.renderer.settle(target, screen.frameOptions);
    const rgba = await readPixels(device, target);
    await this.#writer.run(WRITE_PICTURE, { path, width, height, rgba });
  }

  #open({ title, describe }: NonNullable<LocalOptions["window"]>): Promise<void> {
    const { device, screen } = this;
    return runWindow({
      device,
      title,
      ...this.options.size,
      controls: screen.controls,
      draw: (surface) => screen.draw(surface),
      wantsFrame: () => !!this.#nextFrame || screen.wantsFrame,
      status: () => describe(screen, this.#status),
      onShown: () => {
        this.#nextFrame?.resolve();
        this.#nextFrame = undefined;
      },
    });
  }
}
