/** A scene on the GPU: its instances and patches, and the streamer that brings the rest. */
import type { Bundle } from "../bundle/bundle.ts";
import { InputError } from "../bundle/input_error.ts";
import { largestBinding, storageBuffer } from "./buffers.ts";
import type { Instance } from "./instance.ts";
import { type Batch, batchesOf, instanceRecords } from "./instance_records.ts";
import { patchRecords } from "./patch_records.ts";
import { sizeOf } from "./records.ts";
import type { Scene } from "./scene/scene.ts";
import { BLOCK_PATCHES } from "./shader_constants.ts";
import type { Atlas } from "./streaming/atlas.ts";
import { type BundleChunks, chunksOf } from "./streaming/chunks.ts";
import { Streamer, type StreamerOptions } from "./streaming/streamer.ts";
import type { Weights } from "./weights.ts";

/** The scene's buffers, by the names that they have in the shaders. */
export type SceneBuffers =
  & InstanceBuffers
  & Record<"patches" | "chunks" | "levels" | "storedVertices" | "storedIndices", GPUBuffer>;

type InstanceBuffers = Record<keyof ReturnType<typeof instanceRecords>, GPUBuffer>;

/** What the passes read. No frame may be drawn until `streamer.open` is done. */
export class ResidentScene {
  readonly assets: BundleChunks[] = [];
  batches: Batch[] = [];
  /** In the GPU's order, which is batch by batch. */
  instances: Instance[] = [];
  /** How many blocks of patches the instances have between them. */
  blocks = 0;
  readonly streamer: Streamer;
  readonly #device: GPUDevice;
  readonly #patches: GPUBuffer;
  /** Those that the patches' records have, once they are written. */
  #weights?: Weights;
  #placed?: InstanceBuffers;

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
    const device = this.#device, { assets } = this;
    this.batches = batchesOf(assets, instancesByBundle(device, scene));
    this.instances = this.batches.flatMap(({ instances }) => instances);
    this.blocks = this.batches.reduce(
      (sum, { asset, instances }) =>
        sum + instances.length * Math.ceil(assets[asset].bundle.header.patches / BLOCK_PATCHES),
      0,
    );
    this.#writePatches(scene.weights ?? new Map());
    for (const old of Object.values(this.#placed ?? {})) old.destroy();
    const buffers = Object.entries(instanceRecords(assets, this.batches)).map(([name, bytes]) => {
      const buffer = storageBuffer(device, name, bytes.byteLength);
      device.queue.writeBuffer(buffer, 0, bytes);
      return [name, buffer];
    });
    this.#placed = Object.fromEntries(buffers);
  }

  /** The pool of geometry is another buffer each time that it is resized. */
  get buffers(): SceneBuffers {
    const { pools, table } = this.streamer.residency, { buffer } = pools.geometry.store;
    return {
      ...this.#placed!,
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
    for (const part of [this.streamer, this.#patches, ...Object.values(this.#placed ?? {})]) {
      part.destroy();
    }
  }

  #writePatches(weights: Weights): void {
    let offset = 0;
    for (const { asset, chunk, address } of this.streamer.residency.entries) {
      if (chunk !== asset.chunks[0]) continue;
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
