/** A scene on the GPU: its instances and patches, and the streamer that brings the rest. */
import { patchCenter } from "../bundle/base_page.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { InputError } from "../bundle/input_error.ts";
import type { Vec3 } from "../bundle/vector.ts";
import { largestBinding, storageBuffer } from "./buffers.ts";
import type { Instance } from "./instance.ts";
import { patchRecords } from "./patch_records.ts";
import { Records, sizeOf } from "./records.ts";
import { type Scene, toWorld } from "./scene/scene.ts";
import { BLOCK_PATCHES } from "./shader_constants.ts";
import type { Atlas } from "./streaming/atlas.ts";
import { type BundleChunks, chunksOf } from "./streaming/chunks.ts";
import { Streamer, type StreamerOptions } from "./streaming/streamer.ts";
import { stepsOf, type Weights } from "./weights.ts";

/** The scene's buffers, by the names that they have in the shaders. */
export type SceneBuffers = Record<
  "instances" | "patches" | "chunks" | "levels" | "storedVertices" | "storedIndices",
  GPUBuffer
>;

/** Splits a point into two single-precision parts. */
export function highAndLow(point: Vec3): [number[], number[]] {
  const high = point.map(Math.fround);
  return [high, point.map((value, axis) => value - high[axis])];
}

/** What the passes read. No frame may be drawn until `streamer.open` is done. */
export class ResidentScene {
  readonly assets: BundleChunks[] = [];
  /** In the GPU's order: asset by asset, so that each asset's triangles make one draw. */
  instances: Instance[] = [];
  /** How many blocks of patches the instances have between them. */
  blocks = 0;
  readonly streamer: Streamer;
  readonly #device: GPUDevice;
  readonly #patches: GPUBuffer;
  /** Those that the patches' records have, once they are written. */
  #weights?: Weights;
  #instances?: GPUBuffer;

  /** The budget covers patches, geometry and maps. */
  constructor(device: GPUDevice, scene: Scene, options: StreamerOptions) {
    this.#device = device;
    const bundles = [...instancesByBundle(device, scene).keys()];
    const patches = bundles.reduce((sum, { header }) => sum + header.patches, 0);
    checkFits(device, patches, "Patch", "different patches");
    for (const bundle of bundles) {
      this.assets.push(chunksOf(bundle, this.assets.at(-1)?.endId ?? 0));
    }
    const budgetBytes = options.budgetBytes - patches * sizeOf("Patch");
    this.streamer = new Streamer(device, this.assets, { ...options, budgetBytes });

    this.#patches = storageBuffer(device, "patches", patches * sizeOf("Patch"));
    this.place(scene);
  }

  /** Whether a scene uses the very same bundles. */
  holds({ assets }: Scene): boolean {
    const bundles = new Set(assets.values());
    return bundles.size === this.assets.length &&
      this.assets.every(({ bundle }) => bundles.has(bundle));
  }

  /** Takes its instances and its weights from a scene that it `holds`. */
  place(scene: Scene): void {
    const byBundle = instancesByBundle(this.#device, scene);
    const records = Records.create("Instance", scene.instances.length);
    [this.instances, this.blocks] = [[], 0];
    let firstPatch = 0;
    this.assets.forEach(({ bundle }, asset) => {
      const common = { asset, firstPatch, ...assetFields(bundle) };
      for (const instance of byBundle.get(bundle)!) {
        const fields = {
          ...common,
          ...placementFields(instance, bundle),
          maxWeight: stepsOf(instance.maxWeight),
        };
        records.set(this.instances.push(instance) - 1, fields);
        this.blocks += Math.ceil(bundle.header.patches / BLOCK_PATCHES);
      }
      firstPatch += bundle.header.patches;
    });
    this.#writePatches(scene.weights ?? new Map());
    this.#instances?.destroy();
    this.#instances = storageBuffer(this.#device, "instances", records.bytes.byteLength);
    this.#device.queue.writeBuffer(this.#instances, 0, records.bytes);
  }

  /** The pool of geometry is another buffer each time that it is resized. */
  get buffers(): SceneBuffers {
    const { pools, table } = this.streamer.residency, { buffer } = pools.geometry.store;
    return {
      instances: this.#instances!,
      patches: this.#patches,
      chunks: table.buffer,
      levels: buffer,
      storedVertices: buffer,
      storedIndices: buffer,
    };
  }

  /** And so is the atlas. */
  get atlas(): Atlas {
    return this.streamer.residency.pools.maps.store;
  }

  /** What patches, geometry and maps take. */
  get residentBytes(): number {
    return this.#patches.size + this.streamer.residency.usedBytes;
  }

  /** That, and the room that the pools have left. */
  get allocatedBytes(): number {
    return this.#patches.size + this.streamer.residency.allocatedBytes;
  }

  /** Frees the GPU's memory, and stops the workers. */
  destroy(): void {
    for (const part of [this.streamer, this.#instances, this.#patches]) part?.destroy();
  }

  #writePatches(weights: Weights): void {
    let offset = 0;
    for (const { asset, tier, chunk, address } of this.streamer.residency.entries) {
      if (tier > 0 || chunk.pool !== "geometry") continue;
      const { bundle } = asset, own = weights.get(bundle);
      if (!this.#weights || own !== this.#weights.get(bundle)) {
        const { bytes } = patchRecords(asset, address, own);
        this.#device.queue.writeBuffer(this.#patches, offset, bytes);
      }
      offset += bundle.header.patches * sizeOf("Patch");
    }
    this.#weights = weights;
  }
}

function instancesByBundle(
  device: GPUDevice,
  { instances, assets }: Scene,
): Map<Bundle, Instance[]> {
  if (instances.length === 0) throw new InputError("Cannot draw a scene with no instances");
  checkFits(device, instances.length, "Instance", "instances");
  return Map.groupBy(instances, ({ asset }) => assets.get(asset)!);
}

function checkFits(device: GPUDevice, count: number, record: string, what: string): void {
  const most = Math.floor(largestBinding(device) / sizeOf(record));
  if (count > most) throw new InputError(`Cannot draw ${count} ${what}: the device holds ${most}`);
}

function assetFields({ header, base, shadesFromBehind }: Bundle): Record<string, number | boolean> {
  const radius = base.radii.reduce(
    (most, own, patch) => Math.max(most, Math.hypot(...patchCenter(base, patch)) + own),
    0,
  );
  return {
    radius,
    patchCount: header.patches,
    isTwoSided: header.twoSided,
    shadesFromBehind,
    isCutOut: header.coverage !== 1,
    raisesInterior: header.layout === "paper",
  };
}

function placementFields(instance: Instance, { header }: Bundle): Record<string, number[]> {
  const [originHigh, originLow] = highAndLow(toWorld(instance, header.grid.origin));
  const scale = instance.scale.map((factor) => factor * header.grid.step);
  return { originHigh, originLow, scale, rotation: instance.rotation };
}
