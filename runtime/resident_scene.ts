/** A scene on the GPU: its instances, and as much of its assets as there is room for. */
import { patchCenter } from "../bundle/base_page.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { InputError } from "../bundle/input_error.ts";
import type { Vec3 } from "../bundle/vector.ts";
import { Atlas } from "./atlas.ts";
import { largestBinding, storageBuffer } from "./buffers.ts";
import { GeometryPools } from "./geometry_pools.ts";
import type { Instance } from "./instance.ts";
import { Records, sizeOf } from "./records.ts";
import { planResidency } from "./residency.ts";
import { type Scene, toWorld } from "./scene/scene.ts";

/** One asset on the GPU. */
export interface ResidentAsset {
  bundle: Bundle;
  atlas: Atlas;
}

/** What the passes read. */
export interface ResidentScene {
  assets: ResidentAsset[];
  /** In the GPU's order: asset by asset, so that each asset's triangles make one draw. */
  instances: Instance[];
  buffers: GeometryPools["buffers"] & { instances: GPUBuffer };
  /** Geometry, coefficients and maps. */
  bytes: number;
  destroy(): void;
}

/** Splits a point into two single-precision parts. */
export function highAndLow(point: Vec3): [number[], number[]] {
  const high = point.map(Math.fround);
  return [high, point.map((value, axis) => value - high[axis])];
}

/** Reads a scene's bundles, coarse first, up to `budgetBytes`. */
export async function uploadScene(
  device: GPUDevice,
  scene: Scene,
  budgetBytes: number,
): Promise<ResidentScene> {
  if (scene.instances.length === 0) throw new InputError("Cannot draw a scene with no instances");
  const most = Math.floor(largestBinding(device) / sizeOf("Instance"));
  if (scene.instances.length > most) {
    throw new InputError(
      `Cannot draw ${scene.instances.length} instances: the device holds ${most}`,
    );
  }
  const byBundle = Map.groupBy(scene.instances, ({ asset }) => scene.assets.get(asset)!);
  const plan = planResidency([...byBundle.keys()], budgetBytes, largestBinding(device));
  const pools = new GeometryPools(device, plan);
  const records = Records.create("Instance", scene.instances.length);
  const buffer = storageBuffer(device, "instances", records.bytes.byteLength);
  const resident: ResidentScene = {
    assets: [],
    instances: [],
    buffers: { ...pools.buffers, instances: buffer },
    bytes: plan.bytes,
    destroy() {
      for (const part of [pools, buffer, ...this.assets.map(({ atlas }) => atlas)]) part.destroy();
    },
  };

  try {
    for (const residency of plan.assets) {
      const { bundle, finestResolution } = residency;
      const atlas = new Atlas(device, bundle.maps, finestResolution);
      const asset = resident.assets.push({ bundle, atlas }) - 1;
      for (const page of bundle.pages("map")) {
        if (page.resolution <= finestResolution) atlas.upload(await bundle.readMap(page));
      }
      const firstPatch = await pools.add(residency, (patch) => atlas.tileOf(patch));
      const common = { asset, firstPatch, ...assetFields(bundle) };
      for (const instance of byBundle.get(bundle)!) {
        const { origin, step } = bundle.header.grid;
        const [originHigh, originLow] = highAndLow(toWorld(instance, origin));
        const scale = instance.scale.map((factor) => factor * step);
        const index = resident.instances.push(instance) - 1;
        records.set(index, {
          ...common,
          originHigh,
          originLow,
          scale,
          rotation: instance.rotation,
        });
      }
    }
  } catch (error) {
    resident.destroy();
    throw error;
  }
  device.queue.writeBuffer(buffer, 0, records.bytes);
  return resident;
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
