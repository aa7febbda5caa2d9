/** Many small pictures of one asset in its scene, through the reference's shaders. */
import { vec3n } from "wgpu-matrix";
import { boundsOf } from "../../bake/bounds.ts";
import { type Bounds, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { DEPTH_FORMAT, type View } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { LightBindings, type Lit } from "../../runtime/light/light_bindings.ts";
import { Program } from "../../runtime/passes/program.ts";
import { reachOfBox } from "../../runtime/scene/frame_bounds.ts";
import { toWorld } from "../../runtime/scene/scene.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { createTarget, readPixels } from "../picture.ts";
import { batchesOf } from "../reference/batches.ts";
import { Canvas } from "../reference/canvas.ts";
import { Pipelines, type Purpose } from "../reference/pipelines.ts";
import { Resources } from "../reference/resources.ts";
import { UploadedMesh } from "../reference/uploaded_mesh.ts";
import { litAround } from "./close_shadows.ts";
import type { Shot } from "./shots.ts";
import { boundsOfInstances, type Surroundings } from "./surroundings.ts";

/** The alpha where a subject shows from behind. Over half, it counts as covered. */
export const BACK_ALPHA = 192;

/** What a shot shows, top row first. */
export interface Snapshot extends Shot {
  /** sRGB. Where no subject shows, all four bytes are 0. */
  rgba: Uint8Array;
  /** Of subjects and occluders alike: the view's `near` over the depth, or 0 for nothing. */
  nearness: Float32Array;
}

/** Holds a scene on the GPU. Only `asset` brings its maps. */
export class Studio implements Disposable {
  readonly #resources: Resources;
  readonly #pipelines: Pipelines;
  readonly #lights: LightBindings;
  readonly #prefilter: Program;
  readonly #uploads = new Map<string, UploadedMesh>();
  readonly #bounds: Bounds;

  constructor(
    private readonly device: GPUDevice,
    private readonly scene: Surroundings,
    private readonly asset: string,
  ) {
    this.#resources = new Resources(device);
    this.#pipelines = new Pipelines(device, "rgba8unorm", scene.rig);
    this.#lights = this.#resources.adopt(new LightBindings(device));
    this.#prefilter = new Program(device, "prefilter", SHADERS, ["prefilter"]);
    this.#bounds = boundsOfInstances(scene.instances, scene.meshes);
  }

  /** Shoots some instances of the asset. All others only hide and shade them. */
  async *snapshots(subjects: Instance[], shots: Shot[]): AsyncGenerator<Snapshot> {
    if (shots.length === 0) return;
    const box = boundsOfInstances(subjects, this.scene.meshes), isSubject = new Set(subjects);
    const lit = litAround(this.scene.rig, box, this.#bounds, shots[0].view);
    const others = this.scene.instances.filter((instance) => !isSubject.has(instance));
    const occludersFor = this.#nearerThan(box, others);

    using maps = new Resources(this.device);
    for (const { view, layer } of lit.shadows.flat()) {
      const texture = this.#lights.shadowMapsFor(lit);
      const depth = texture.createView({ dimension: "2d", baseArrayLayer: layer });
      const canvas = new Canvas(maps, this.#pipelines, view, depth);
      canvas.submit();
      this.#draw(canvas, [...occludersFor(view), ...subjects], "shadow");
    }
    const shoot = (shot: Shot) => this.#shoot(shot, lit, subjects, occludersFor(shot.view));
    let next = shoot(shots[0]);
    for (const following of [...shots.slice(1), undefined]) {
      const snapshot = await next;
      // The GPU draws one while the caller reads the last.
      if (following) (next = shoot(following)).catch(() => {});
      yield snapshot;
    }
  }

  [Symbol.dispose](): void {
    this.#resources[Symbol.dispose]();
  }

  /** For any view, those of `instances` that are not wholly beyond `box`. */
  #nearerThan(box: Bounds, instances: Instance[]): (view: View) => Instance[] {
    const groups = Map.groupBy(instances, ({ asset }) => this.scene.meshes.get(asset)!);
    const balls = [...groups].flatMap(([{ positions, origin }, copies]) => {
      const own = boundsOf(positions);
      const middle = vec3n.add(vec3n.midpoint(own.min, own.max), origin) as Vec3;
      return copies.map((instance) => ({
        instance,
        center: toWorld(instance, middle),
        radius: diagonalOf(own) / 2 * Math.max(...instance.scale.map(Math.abs)),
      }));
    });
    return ({ forward }) => {
      const farthest = reachOfBox(box, forward);
      return balls.filter(({ center, radius }) => vec3n.dot(center, forward) - radius <= farthest)
        .map(({ instance }) => instance);
    };
  }

  async #shoot(shot: Shot, lit: Lit, subjects: Instance[], others: Instance[]): Promise<Snapshot> {
    const { device } = this, { view, width, height } = shot;
    using frame = new Resources(device);
    const color = frame.adopt(createTarget(device, width, height));
    const depth = frame.texture({
      label: "snapshot depth",
      size: [width, height],
      format: DEPTH_FORMAT,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
    });
    const canvas = new Canvas(frame, this.#pipelines, view, depth.createView(), {
      color: color.createView(),
      lights: this.#lights.bind({ ...lit, selectedFor: view }, view, this.#prefilter),
      background: [0, 0, 0, 0],
    });
    canvas.submit();
    this.#draw(canvas, others, "blank");
    this.#draw(canvas, subjects, "full");
    const [rgba, depths] = await Promise.all([color, depth].map((it) => readPixels(device, it)));
    return { ...shot, rgba, nearness: new Float32Array(depths.buffer) };
  }

  #draw(canvas: Canvas, instances: Instance[], purpose: Purpose): void {
    const style = { purpose, twoSided: true, backAlpha: BACK_ALPHA / 255 };
    for (const [asset, copies] of Map.groupBy(instances, ({ asset }) => asset)) {
      for (const batch of batchesOf(this.scene.meshes.get(asset)!, copies, canvas.view, true)) {
        const uploaded = this.#uploaded(asset);
        canvas.submit((pass) => uploaded.record(pass, batch, style), batch.data);
      }
    }
  }

  #uploaded(asset: string): UploadedMesh {
    const mesh = this.scene.meshes.get(asset)!, purpose = asset === this.asset ? "full" : "blank";
    const uploaded = this.#uploads.get(asset) ??
      new UploadedMesh(this.#resources, this.#pipelines, mesh, purpose);
    this.#uploads.set(asset, uploaded);
    return uploaded;
  }
}
