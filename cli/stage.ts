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
import { DEFAULT_SIZE, type DRAW_FLAGS } from "./draw_flags.ts";
import type { Files } from "./files.ts";
import type { Values } from "./flags.ts";
import { count, size } from "./format.ts";
import { warn } from "./terminal.ts";

/** A few patches saturate in many a close view, and that is not worth a warning. */
const NOTABLE_SATURATION = 0.05;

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
    const { tolerance: tolerancePx, metric, shading } = values;
    const given = { tolerancePx, metric, shading, cull: !values["no-cull"] };
    this.options = checkedOptions(given, showing.scene.tolerancePx);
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

    const options = { settings: settingsFrom(values), threads: values.threads };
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
    this.warnOfShortfall(stats);
    return stats;
  }

  /** Says when a frame falls short of its tolerance or its budget, or shows nothing. */
  warnOfShortfall(
    stats: Pick<FrameStats, "patches" | "saturated" | "dropped" | "residentBytes">,
  ): void {
    const { patches, saturated, dropped, residentBytes } = stats,
      { budget = Infinity } = this.values;
    if (dropped > 0) {
      warn(`${count(dropped)} patches are not drawn, because the device has no room for them.`);
    } else if (patches === 0) warn("Nothing is in view of the camera.");
    if (residentBytes > budget * 2 ** 20) {
      warn(`The coarsest levels always stay, and take ${size(residentBytes)}: more than --budget.`);
    }
    // Where pages are missing, that is the cause, and it has a message of its own.
    if (saturated > NOTABLE_SATURATION * patches && !this.showing.failure) {
      const share = `${count(saturated)} of ${count(patches)} patches`;
      warn(
        `${share} are saturated and may miss the tolerance. ` +
          "A higher --budget or --tolerance may help.",
      );
    }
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
