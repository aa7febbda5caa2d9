import type { Bundle } from "../bundle/bundle.ts";
import type { Bounds } from "../bundle/vector.ts";
import { type Camera, type View, viewOf } from "./camera.ts";
import { checkedOptions, type DrawOptions } from "./draw_options.ts";
import { type DrawnMesh, readDrawnMesh } from "./drawn_mesh.ts";
import { type Capacity, FrameBuffers } from "./frame_buffers.ts";
import { type FrameKind, FrameMeter, type Reading, wantsOf } from "./frame_meter.ts";
import { LightBindings, litFor } from "./light/light_bindings.ts";
import { DEFAULT_RIG, isSoft } from "./light/rig.ts";
import { DrawPass } from "./passes/draw_pass.ts";
import { Passes } from "./passes/passes.ts";
import type { SelectionOptions } from "./passes/selection_pass.ts";
import { type Casting, ShadowPass } from "./passes/shadow_pass.ts";
import type { FrameOptions, FrameStats, Renderer, RendererOptions } from "./renderer.ts";
import { ResidentScene } from "./resident_scene.ts";
import { cameraOf } from "./scene/default_camera.ts";
import { type Scene, sceneBounds } from "./scene/scene.ts";
import type { StreamerOptions } from "./streaming/streamer.ts";

/** What the commands and tests may set besides. */
export interface SceneRendererOptions
  extends Omit<RendererOptions, "onWarning">, Pick<StreamerOptions, "decoders" | "recent"> {
  /** Holds a frame below what the device has room for. */
  triangleLimit?: number;
  /** How long a bundle that cannot be reached is left alone. */
  pauseMs?: number;
  /**
   * Told when a bundle is first found damaged, goes out of reach, or is replaced. It must not
   * throw.
   */
  onFailure?: (error: Error, bundle: Bundle) => void;
  /** Whether far instances are drawn as tiers though there is room for patches. Default true. */
  usesTiers?: boolean;
  /** Default: compiled afresh. */
  passes?: Passes;
}

/** A frame's width and height, in pixels. */
export type Size = Pick<GPUTexture, "width" | "height">;

/** The options that a renderer has unless told otherwise. */
export const RENDERER_DEFAULTS = { budgetMiB: 1024, uploadMiB: 1, pauseMs: 5000 } as const;

interface Submitted {
  number: number;
  tolerancePx: number;
  castings: Casting[];
}

/** From this many instances on, selecting patches costs more than it saves on any that has a tier. */
const CROWD = 32;
const MIB = 2 ** 20;

/** The `Renderer`, with what the commands and tests need besides. */
export class SceneRenderer implements Renderer {
  stats: FrameStats | undefined;
  /** Others may take their place between frames. */
  passes: Passes;
  /** The view that the last frame chose its triangles for, and that `freeze` keeps. */
  selectedFor?: View;
  /** How many triangles the last finished frame would have had, given room for them all. */
  wantedTriangles = 0;
  readonly #device: GPUDevice;
  #scene: Scene;
  readonly #resident: ResidentScene;
  readonly #frame: FrameBuffers;
  readonly #drawing: DrawPass;
  readonly #shadows: ShadowPass;
  readonly #meter: FrameMeter;
  readonly #usesTiers: boolean;
  #lights: LightBindings;
  #bounds?: Bounds;
  #framed?: { aspect: number; camera: Camera };
  #wanted?: Capacity;
  #last: Submitted = { number: 0, tolerancePx: 0, castings: [] };
  /** The number of the latest frame that has been read. */
  #lastRead = -1;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(
    device: GPUDevice,
    scene: Scene,
    resident: ResidentScene,
    { triangleLimit, passes, usesTiers = true }: SceneRendererOptions,
  ) {
    this.#device = device;
    this.#scene = scene;
    this.#resident = resident;
    this.#usesTiers = usesTiers;
    this.#frame = new FrameBuffers(device, resident, triangleLimit);
    this.passes = passes ?? new Passes(device);
    this.#drawing = new DrawPass(device, resident);
    const { table } = resident.streamer.residency;
    this.#shadows = new ShadowPass(device, this.#frame, table, this.#drawing);
    this.#lights = new LightBindings(device);
    this.#meter = new FrameMeter(device, this.#frame.all.tally);
  }

  /** Resolves once the coarsest level of every asset is on the GPU. */
  static async create(
    device: GPUDevice,
    scene: Scene,
    options: SceneRendererOptions = {},
  ): Promise<SceneRenderer> {
    const {
      budgetMiB = RENDERER_DEFAULTS.budgetMiB,
      uploadMiB = RENDERER_DEFAULTS.uploadMiB,
      pauseMs = RENDERER_DEFAULTS.pauseMs,
    } = options;
    for (const [what, mib] of Object.entries({ budget: budgetMiB, "upload limit": uploadMiB })) {
      if (!(mib > 0)) throw new RangeError(`The ${what} must be above 0 MiB, not ${mib}`);
    }
    const resident = new ResidentScene(device, scene, {
      budgetBytes: Math.min(budgetMiB * MIB, Number.MAX_SAFE_INTEGER),
      uploadBytes: uploadMiB * MIB,
      pauseMs,
      decoders: options.decoders,
      recent: options.recent,
      onFailure: (error, { bundle }) => options.onFailure?.(error, bundle),
    });
    // The shaders compile while the first pages are on their way.
    const opening = resident.streamer.open();
    let renderer: SceneRenderer | undefined;
    try {
      renderer = new SceneRenderer(device, scene, resident, options);
      await opening;
      return renderer;
    } catch (error) {
      opening.catch(() => {});
      (renderer ?? resident).destroy();
      throw error;
    }
  }

  get wantsFrame(): boolean {
    const { streamer } = this.#resident;
    if (streamer.hasNews) return true;
    if (this.#meter.isSampling) return false;
    return this.#lastRead < this.#last.number || streamer.wantsReport || this.#couldImprove;
  }

  /** The GPU memory that is set aside under the budget, whether pages fill it or not. */
  get allocatedBytes(): number {
    return this.#resident.allocatedBytes;
  }

  /** That, and the buffers that a frame is worked out in. */
  get gpuBytes(): number {
    return this.allocatedBytes + this.#frame.bytes;
  }

  /** The scene's own camera, or one that frames it in a picture of this shape. */
  defaultCamera(aspect: number): Camera {
    if (this.#framed?.aspect !== aspect) {
      this.#framed = { aspect, camera: cameraOf(this.#scene, aspect) };
    }
    return this.#framed.camera;
  }

  /** Goes over to a scene of the same bundles, and keeps their pages. False for any other. */
  rearrange(scene: Scene): boolean {
    if (!this.#resident.holds(scene)) return false;
    this.#resident.place(scene);
    this.#frame.fitInstances();
    this.#shadows.forget();
    [this.#scene, this.#framed, this.#bounds] = [scene, undefined, undefined];
    return true;
  }

  /** Destroys another renderer, but for its largest buffers and its sky, which take long to make. */
  succeed(other: SceneRenderer): void {
    this.#frame.swapOutput(other.#frame);
    [this.#lights, other.#lights] = [other.#lights, this.#lights];
    other.destroy();
  }

  draw(target: GPUTexture, options: FrameOptions = {}): void {
    const sample = this.#encode(target, options, "sampled"), frame = this.#last;
    // A failed reading only leaves the figures stale: the device reports its own errors.
    sample?.then((reading) => {
      // While another view settles, this one's wants would only undo its work.
      if (this.#resident.streamer.isSettling || frame.number <= this.#lastRead) return;
      this.stats = this.#take(reading, frame);
    }, () => {});
  }

  settle(target: GPUTexture, options: FrameOptions = {}): Promise<FrameStats> {
    return this.#inTurn(async () => {
      for (;;) {
        await this.#survey(target, options);
        this.submit(target, options);
        const stats = await this.finish();
        if (!await this.#improve()) return stats;
      }
    });
  }

  /** Waits for all that a frame would want, without drawing it. */
  preload(target: Size, options: FrameOptions = {}): Promise<void> {
    return this.#inTurn(() => this.#survey(target, options));
  }

  /** Draws a frame, and does not ask for its figures or its feedback. */
  submit(target: GPUTexture, options: FrameOptions): void {
    this.#encode(target, options, "plain");
  }

  /** Waits for the last frame, gives its figures, and starts on the pages that it wants. */
  async finish(): Promise<FrameStats> {
    return this.stats = await this.#read();
  }

  /** The triangles of the last frame. */
  async drawnMesh(): Promise<DrawnMesh> {
    const { used } = await this.#meter.read();
    return await readDrawnMesh(
      this.#device,
      this.#frame.all,
      used,
      this.#resident,
      this.selectedFor!,
    );
  }

  /**
   * Draws the last frame, which had `full` shading, into an `rgba8unorm` target as numbers: each
   * pixel's patch, or 0 where no weighted instance shows. Gives each bundle's first number.
   */
  drawNumbers(target: GPUTexture): Map<Bundle, number> {
    const encoder = this.#device.createCommandEncoder({ label: "numbers" });
    const pipelines = this.passes.drawing;
    this.#drawing.encodeNumbers(encoder, this.#frame.all, { pipelines, target });
    this.#device.queue.submit([encoder.finish()]);
    const firsts = new Map<Bundle, number>();
    let next = 1;
    for (const { bundle } of this.#resident.assets) {
      firsts.set(bundle, next);
      next += bundle.header.patches;
    }
    return firsts;
  }

  destroy(): void {
    const passes = [this.#drawing, this.#shadows, this.#lights];
    for (const part of [this.#frame, ...passes, this.#meter, this.#resident]) part.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** Whether the last frame was short of room, or has a shadow that was short of pages. */
  get #couldImprove(): boolean {
    return this.#frame.lacks(this.#wanted) || this.#shadows.isStale;
  }

  /** Views settle one at a time, as a budget may not hold two. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(() => this.#resident.streamer.settling(work));
    this.#turn = done.catch(() => {});
    return done;
  }

  async #survey(target: Size, options: FrameOptions): Promise<void> {
    do {
      this.#encode(target, options, "survey");
      await this.#read();
    } while (await this.#improve());
  }

  /** Only a survey can do without a texture. */
  #encode(
    target: Size,
    { camera, ...given }: FrameOptions,
    kind: FrameKind,
  ): Promise<Reading> | undefined {
    const { width, height } = target;
    const asked = checkedOptions(given, this.#scene.tolerancePx), { shading, tolerancePx } = asked;
    const view = viewOf(camera ?? this.defaultCamera(width / height), width, height);
    if (!asked.freeze || !this.selectedFor) this.selectedFor = view;
    const rig = shading === "full" && this.#scene.rig || DEFAULT_RIG;
    const bounds = (): Bounds => this.#bounds ??= sceneBounds(this.#scene);
    const lit = litFor(rig, bounds, { view: this.selectedFor, size: target, tolerancePx });
    // A point that moves along the line of sight moves into or out of a shadow.
    const seesDepth = asked.metric === "view" && lit.shadows.flat().length > 0;
    const options = {
      ...this.#selectionOptions(asked),
      ...seesDepth && { metric: "iso" as const },
    };
    this.#resident.streamer.beginFrame();
    this.#frame.grow(this.#wanted);

    const { passes } = this, meter = this.#meter, draws = kind !== "survey";
    const encoder = this.#device.createCommandEncoder({ label: "frame" });
    const shadowMaps = draws ? this.#lights.shadowMapsFor(lit) : undefined;
    const castings = this.#shadows.encode(encoder, { passes, lit, options, target: shadowMaps });
    this.#last = { number: this.#last.number + 1, tolerancePx, castings };
    passes.selection.encode(encoder, this.#frame, {
      view: this.selectedFor,
      options,
      tessellates: draws,
      timestampWrites: meter.timestampWrites("select"),
    });
    if (draws) {
      this.#drawing.encode(encoder, this.#frame.all, {
        pipelines: passes.drawing,
        target: target as GPUTexture,
        view,
        lit,
        lights: this.#lights.bind(lit, view, passes.prefilter),
        shading,
        timestampWrites: meter.timestampWrites("draw"),
      });
    }
    const sample = meter.encode(encoder, kind, castings.map(({ own }) => own.tally));
    this.#device.queue.submit([encoder.finish()]);
    return sample;
  }

  #selectionOptions(asked: DrawOptions): SelectionOptions {
    // The other metrics are there to compare levels by.
    const usesTiers = this.#usesTiers && asked.metric === "view";
    const tiers = !usesTiers ? "none" : this.#scene.instances.length < CROWD ? "coarse" : "all";
    const isShortOfRoom = this.#frame.isTight(this.#wanted);
    return { ...asked, tiers, isShortOfRoom, isSoftlyLit: isSoft(this.#scene.rig ?? DEFAULT_RIG) };
  }

  async #read(): Promise<FrameStats> {
    const frame = this.#last;
    return this.#take(await this.#meter.read(), frame);
  }

  #take(reading: Reading, { number, tolerancePx, castings }: Submitted): FrameStats {
    const { assets, streamer } = this.#resident,
      { wanted, wantedBlocks, worths } = wantsOf(reading);
    this.#lastRead = number;
    this.#wanted = this.#frame.roomFor(wanted, wantedBlocks);
    this.wantedTriangles = reading.counts.triangles + reading.wanted.triangles -
      reading.used.triangles;
    this.#shadows.learn(castings, reading.shadows);
    streamer.report(worths, tolerancePx);
    return {
      ...reading.counts,
      residentBytes: this.#resident.residentBytes,
      fetchedBytes: assets.reduce((sum, { bundle }) => sum + bundle.fetchedBytes, 0),
      pendingPages: streamer.pendingPages,
      failedPages: streamer.failedPages,
    };
  }

  /** Waits for what the last reading asked for. Returns whether the same frame might differ now. */
  async #improve(): Promise<boolean> {
    return await this.#resident.streamer.drain() || this.#couldImprove;
  }
}
