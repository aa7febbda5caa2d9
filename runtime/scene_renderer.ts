import { type Camera, type View, viewOf } from "./camera.ts";
import { checkedOptions, type DrawOptions } from "./draw_options.ts";
import { type DrawnMesh, readDrawnMesh } from "./drawn_mesh.ts";
import { type Capacity, FrameBuffers } from "./frame_buffers.ts";
import { FrameMeter, type Reading } from "./frame_meter.ts";
import { DrawPass } from "./passes/draw_pass.ts";
import { SelectionPass } from "./passes/selection_pass.ts";
import type { FrameOptions, FrameStats, Renderer, RendererOptions } from "./renderer.ts";
import { type ResidentScene, uploadScene } from "./resident_scene.ts";
import { cameraOf } from "./scene/default_camera.ts";
import type { Scene } from "./scene/scene.ts";
import { BLOCK_PATCHES } from "./shader.ts";

/** The memory for geometry and maps when none is named, in MiB. */
export const DEFAULT_BUDGET_MIB = 1024;

/** The `Renderer`, with what the commands and tests need besides. */
export class SceneRenderer implements Renderer {
  stats: FrameStats | undefined;
  readonly #device: GPUDevice;
  readonly #scene: Scene;
  readonly #resident: ResidentScene;
  readonly #frame: FrameBuffers;
  readonly #selection: SelectionPass;
  readonly #drawing: DrawPass;
  readonly #meter: FrameMeter;
  #framed?: { aspect: number; camera: Camera };
  #selectedFor?: View;
  #wanted?: Capacity;
  #isReading = false;

  private constructor(device: GPUDevice, scene: Scene, resident: ResidentScene, limit?: number) {
    const blocks = scene.instances.reduce(
      (sum, { asset }) => sum + Math.ceil(scene.assets.get(asset)!.header.patches / BLOCK_PATCHES),
      0,
    );
    this.#device = device;
    this.#scene = scene;
    this.#resident = resident;
    this.#frame = new FrameBuffers(device, resident, blocks, limit);
    this.#selection = new SelectionPass(device);
    this.#drawing = new DrawPass(device);
    this.#meter = new FrameMeter(device);
  }

  /** `triangleLimit` holds a frame below what the device has room for. */
  static async create(
    device: GPUDevice,
    scene: Scene,
    { budgetMiB = DEFAULT_BUDGET_MIB, triangleLimit }: RendererOptions & {
      triangleLimit?: number;
    } = {},
  ): Promise<SceneRenderer> {
    if (!(budgetMiB > 0)) throw new RangeError(`The budget must be above 0 MiB, not ${budgetMiB}`);
    const resident = await uploadScene(device, scene, budgetMiB * 2 ** 20);
    return new SceneRenderer(device, scene, resident, triangleLimit);
  }

  /** The scene's own camera, or one that frames it in a picture of this shape. */
  defaultCamera(aspect: number): Camera {
    if (this.#framed?.aspect !== aspect) {
      this.#framed = { aspect, camera: cameraOf(this.#scene, aspect) };
    }
    return this.#framed.camera;
  }

  draw(target: GPUTexture, options: FrameOptions = {}): void {
    this.submit(target, options);
    if (this.#isReading) return;
    this.#isReading = true;
    // A failed reading only leaves the figures stale: the device reports its own errors.
    this.finish().catch(() => {}).finally(() => this.#isReading = false);
  }

  async settle(target: GPUTexture, options: FrameOptions = {}): Promise<FrameStats> {
    for (;;) {
      this.submit(target, options);
      const stats = await this.finish();
      if (!this.#frame.grow(this.#wanted!)) return stats;
    }
  }

  /** Draws a frame, and does not ask for its figures. */
  submit(target: GPUTexture, { camera, ...given }: FrameOptions): void {
    const { width, height } = target;
    const options: DrawOptions = checkedOptions(given, this.#scene.tolerancePx);
    const view = viewOf(camera ?? this.defaultCamera(width / height), width, height);
    if (!options.freeze || !this.#selectedFor) this.#selectedFor = view;
    if (this.#wanted) this.#frame.grow(this.#wanted);

    const meter = this.#meter;
    const encoder = this.#device.createCommandEncoder({ label: "frame" });
    this.#selection.encode(
      encoder,
      this.#frame,
      this.#selectedFor,
      options,
      meter.timestampWrites("select"),
    );
    this.#drawing.encode(encoder, this.#frame.all, this.#resident.assets, {
      target,
      view,
      selectionEye: this.#selectedFor.eye,
      shading: options.shading,
      timestampWrites: meter.timestampWrites("draw"),
    });
    meter.encode(encoder, this.#frame.all.tally);
    this.#device.queue.submit([encoder.finish()]);
  }

  /** Waits for the last frame, and gives its figures. */
  async finish(): Promise<FrameStats> {
    const { counts, wanted }: Reading = await this.#meter.read();
    const { assets, bytes } = this.#resident;
    const fetchedBytes = assets.reduce((sum, { bundle }) => sum + bundle.fetchedBytes, 0);
    this.#wanted = wanted;
    return this.stats = { ...counts, residentBytes: bytes, fetchedBytes };
  }

  /** How many triangles the last finished frame would have had, given room for them all. */
  get wantedTriangles(): number {
    return this.#wanted?.triangles ?? 0;
  }

  /** The triangles of the last frame. */
  async drawnMesh(): Promise<DrawnMesh> {
    const { used } = await this.#meter.read();
    const { instances } = this.#resident;
    return await readDrawnMesh(this.#device, this.#frame.all, used, instances, this.#selectedFor!);
  }

  destroy(): void {
    for (const part of [this.#frame, this.#drawing, this.#meter, this.#resident]) part.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }
}
