/** The way from a command's operand and flags to its first frame. */
import { cacheFolder } from "../bake/cache/folder.ts";
import { namedFiles } from "../bake/named_files.ts";
import { type Gpu, requestDevice } from "../runtime/device.ts";
import { checkedOptions, type DrawOptions } from "../runtime/draw_options.ts";
import type { FrameStats } from "../runtime/renderer.ts";
import { GpuGuard } from "../viewer/gpu_guard.ts";
import { openScene } from "../viewer/load/open_scene.ts";
import { createTarget, readPixels, writePng } from "../viewer/picture.ts";
import { Showing } from "../viewer/showing.ts";
import { planFrom, settingsFrom, showBake } from "./bake_flags.ts";
import { DEFAULT_SIZE, type DRAW_FLAGS, drawOptionsFrom } from "./draw_flags.ts";
import type { Files } from "./files.ts";
import type { Values } from "./flags.ts";
import { warnOfShortfall } from "./shortfall.ts";

/** An open scene, a device to draw it on, and a texture of the size that was asked for. */
export class Stage implements Disposable {
  readonly options: DrawOptions;

  private constructor(
    readonly gpu: Gpu,
    /** All work on the device goes through it. */
    readonly guard: GpuGuard,
    readonly target: GPUTexture,
    readonly showing: Showing,
    private readonly values: Values<typeof DRAW_FLAGS>,
  ) {
    this.options = checkedOptions(drawOptionsFrom(values), showing.scene.tolerancePx);
  }

  /** Whatever can fail quickly comes before the bakes, `checkGpu` included. */
  static async open(
    location: string,
    values: Values<typeof DRAW_FLAGS>,
    files: Files,
    checkGpu?: (gpu: Gpu) => void,
  ): Promise<Stage> {
    const plan = await planFrom(location, values, files, cacheFolder());
    await files.checkApart([...plan.assets.values()].flatMap(({ source }) => namedFiles(source)));

    const gpu = await requestDevice();
    checkGpu?.(gpu);
    const guard = new GpuGuard(gpu.device);
    const target = createTarget(gpu.device, ...values.size ?? DEFAULT_SIZE);

    const options = { settings: settingsFrom(values), threads: values.threads, device: gpu.device };
    const open = () => openScene(plan, files, { ...options, onProgress: showBake });
    const showing = await Showing.open(gpu.device, open, { budgetMiB: values.budget });
    // Only now are the models' textures known.
    await files.checkApart();
    return new Stage(gpu, guard, target, showing, values);
  }

  /** Draws the scene's own view into the target, once nothing more can arrive for it. */
  async settle(): Promise<FrameStats> {
    const stats = await this.guard.run(() =>
      this.showing.run((renderer) => renderer.settle(this.target, this.options))
    );
    warnOfShortfall(stats, this.values.budget);
    return stats;
  }

  /** Writes what the target holds as a PNG. */
  async savePicture(path: string): Promise<void> {
    const { target, gpu } = this;
    const pixels = await this.guard.run(() => readPixels(gpu.device, target));
    await writePng(path, target.width, target.height, pixels);
  }

  [Symbol.dispose](): void {
    this.showing[Symbol.dispose]();
    this.target.destroy();
  }
}
