/** What `view`, `render` and `bench` have in common: their flags, and the way to a first frame. */
import { cacheFolder } from "../bake/cache/folder.ts";
import { namedFiles } from "../bake/named_files.ts";
import { type Gpu, requestDevice } from "../runtime/device.ts";
import { checkedOptions, type DrawOptions, METRICS, SHADINGS } from "../runtime/draw_options.ts";
import type { FrameCounts } from "../runtime/frame_meter.ts";
import { RENDERER_DEFAULTS, SceneRenderer } from "../runtime/scene_renderer.ts";
import { GpuGuard } from "../viewer/gpu_guard.ts";
import { type OpenScene, openScene } from "../viewer/load/open_scene.ts";
import { createTarget, readPixels, writePng } from "../viewer/picture.ts";
import { BAKE_FLAGS, planFrom, settingsFrom, showBake } from "./bake_flags.ts";
import type { Files } from "./files.ts";
import { choice, number, pair, POSITIVE, toggle, upTo, type Values } from "./flags.ts";
import { count } from "./format.ts";
import { warn } from "./terminal.ts";

const DEFAULT_SIZE: [number, number] = [1920, 1140];
/** The device sets the real limit. */
const MAX_SIDE = 1 << 16;
/** A few patches saturate in many a close view, and that is not worth a warning. */
const NOTABLE_SATURATION = 0.05;

/** What may stand for a scene, as help. */
export const SCENE_HELP = `\
SCENE is a scene file (.json) or one model: a mesh (.glb .gltf .obj .ply .stl), a bundle
(.tess, or its URL), a heightmap (.png .jpg .webp) or a generator's name, such as asteroid.
Models are baked on demand into a cache. Flags win over what the scene says.`;

/** The flags of every command that draws. */
export const DRAW_FLAGS = {
  size: pair("WxH", upTo(MAX_SIDE), `in pixels. Default: ${DEFAULT_SIZE.join("x")}`),
  tolerance: number("PX", POSITIVE, "the error allowed on screen. Default: the scene's, or 1"),
  metric: choice(METRICS, "how levels are chosen; view and iso are bounds. Default: view"),
  shading: choice(SHADINGS, "Default: full"),
  "no-cull": toggle("also draw what is out of view or faces away"),
  budget: number(
    "MIB",
    POSITIVE,
    `GPU memory for the models. Default: ${RENDERER_DEFAULTS.budgetMiB}`,
  ),
  ...BAKE_FLAGS,
};

/** An open scene, a device to draw it on, and a texture of the size that was asked for. */
export class Stage implements Disposable {
  readonly options: DrawOptions;

  private constructor(
    readonly gpu: Gpu,
    /** All work on the device goes through it. */
    readonly guard: GpuGuard,
    readonly target: GPUTexture,
    readonly scene: OpenScene,
    private readonly values: Values<typeof DRAW_FLAGS>,
  ) {
    const { tolerance: tolerancePx, metric, shading } = values;
    const given = { tolerancePx, metric, shading, cull: !values["no-cull"] };
    this.options = checkedOptions(given, scene.tolerancePx);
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
    const scene = await openScene(plan, files, { ...options, onProgress: showBake });
    // Only now are the models' textures known.
    await files.checkApart();
    return new Stage(gpu, guard, target, scene, values);
  }

  /** Uploads the scene. */
  createRenderer(): Promise<SceneRenderer> {
    const options = { budgetMiB: this.values.budget };
    return this.guard.run(() => SceneRenderer.create(this.gpu.device, this.scene, options));
  }

  /** Writes what the target holds as a PNG. */
  async savePicture(path: string): Promise<void> {
    const { target, gpu } = this;
    const pixels = await this.guard.run(() => readPixels(gpu.device, target));
    await writePng(path, target.width, target.height, pixels);
  }

  [Symbol.dispose](): void {
    this.scene[Symbol.dispose]();
    this.target.destroy();
  }
}

/** Says when a frame falls short of its tolerance, or shows nothing. */
export function warnOfShortfall({ patches, saturated, dropped }: Omit<FrameCounts, "gpuMs">): void {
  if (dropped > 0) {
    warn(`${count(dropped)} patches are not drawn, because the device has no room for them.`);
  } else if (patches === 0) warn("Nothing is in view of the camera.");
  if (saturated > NOTABLE_SATURATION * patches) {
    warn(
      `${count(saturated)} of ${
        count(patches)
      } patches are saturated and may miss the tolerance. ` +
        "A higher --budget or --tolerance may help.",
    );
  }
}
