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
import { BLOCK_PATCHES } from "./shader.ts";
import type { Atlas } from "./streaming/atlas.ts";
import { type BundleChunks, chunksOf } from "./streaming/chunks.ts";
import { Streamer, type StreamerOptions } from "./streaming/streamer.ts";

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
  readonly instances: Instance[];
  /** How many blocks of patches the instances have between them. */
  readonly blocks: number = 0;
  readonly streamer: Streamer;
  readonly #instances: GPUBuffer;
  readonly #patches: GPUBuffer;

  /** The budget covers patches, geometry and maps. */
  constructor(device: GPUDevice, scene: Scene, options: StreamerOptions) {
    if (scene.instances.length === 0) throw new InputError("Cannot draw a scene with no instances");
    const byBundle = Map.groupBy(scene.instances, ({ asset }) => scene.assets.get(asset)!);
    const patches = byBundle.keys().reduce((sum, { header }) => sum + header.patches, 0);
    checkFits(device, scene.instances.length, "Instance", "instances");
    checkFits(device, patches, "Patch", "different patches");
    this.instances = [...byBundle.values()].flat();
    for (const [bundle, { length }] of byBundle) {
      this.blocks += length * Math.ceil(bundle.header.patches / BLOCK_PATCHES);
      this.assets.push(chunksOf(bundle, this.assets.at(-1)?.endId ?? 0));
    }
    const budgetBytes = options.budgetBytes - patches * sizeOf("Patch");
    this.streamer = new Streamer(device, this.assets, { ...options, budgetBytes });

    const records = Records.create("Instance", this.instances.length);
    this.#instances = storageBuffer(device, "instances", records.bytes.byteLength);
    this.#patches = storageBuffer(device, "patches", patches * sizeOf("Patch"));
    const coarsest = this.streamer.residency.entries
      .filter(({ tier, chunk }) => tier === 0 && chunk.pool === "geometry");
    let firstPatch = 0, index = 0;
    coarsest.forEach(({ asset: chunks, address }, asset) => {
      const { bundle } = chunks, common = { asset, firstPatch, ...assetFields(bundle) };
      const { bytes } = patchRecords(chunks, address);
      device.queue.writeBuffer(this.#patches, firstPatch * sizeOf("Patch"), bytes);
      firstPatch += bundle.header.patches;
      for (const instance of byBundle.get(bundle)!) {
        records.set(index++, { ...common, ...placementFields(instance, bundle) });
      }
    });
    device.queue.writeBuffer(this.#instances, 0, records.bytes);
  }

  /** The pool of geometry is another buffer each time that it is resized. */
  get buffers(): SceneBuffers {
    const { pools, table } = this.streamer.residency, { buffer } = pools.geometry.store;
    return {
      instances: this.#instances,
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
    for (const part of [this.streamer, this.#instances, this.#patches]) part.destroy();
  }
}

function checkFits(device: GPUDevice, count: number, record: string, what: string): void {
  const most = Math.floor(largestBinding(device) / sizeOf(record));
  if (count > most) throw new InputError(`Cannot draw ${count} ${what}: the device holds ${most}`);
}

function assetFields({ header, base }: Bundle): Record<string, number | boolean> {
  const radius = base.radii.reduce(
    (most, own, patch) => Math.max(most, Math.hypot(...patchCenter(base, patch)) + own),
    0,
  );
  return {
    radius,
    patchCount: header.patches,
    isTwoSided: header.twoSided,
    raisesInterior: header.layout === "paper",
  };
}

function placementFields(instance: Instance, { header }: Bundle): Record<string, number[]> {
  const [originHigh, originLow] = highAndLow(toWorld(instance, header.grid.origin));
  const scale = instance.scale.map((factor) => factor * header.grid.step);
  return { originHigh, originLow, scale, rotation: instance.rotation };
}
