/** What the shaders know of a scene's instances, of their groups, and of their assets' tiers. */
import { patchCenter } from "../bundle/base_page.ts";
import type { Bundle } from "../bundle/bundle.ts";
import { isMatte } from "../bundle/maps.ts";
import type { Vec3 } from "../bundle/vector.ts";
import type { Instance } from "./instance.ts";
import { isMirrored } from "./instance_matrix.ts";
import { Records } from "./records.ts";
import { toWorld } from "./scene/scene.ts";
import { GROUP_INSTANCES } from "./shader_constants.ts";
import { inSpatialOrder } from "./spatial_order.ts";
import { type BundleChunks, firstIndexOf } from "./streaming/chunks.ts";
import { stepsOf } from "./weights.ts";

/** The instances of one asset that are mirrored, or those that are not. Each tier is one draw. */
export interface Batch {
  /** Its asset's number. */
  asset: number;
  isMirrored: boolean;
  instances: Instance[];
  /** The number of its coarsest tier, among all batches'. */
  firstTier: number;
}

/** Splits a point into two single-precision parts. */
export function highAndLow(point: Vec3): [number[], number[]] {
  const high = point.map(Math.fround);
  return [high, point.map((value, axis) => value - high[axis])];
}

/** Asset by asset, so that each asset's patches make one draw. Near instances are together. */
export function batchesOf(assets: BundleChunks[], byBundle: Map<Bundle, Instance[]>): Batch[] {
  let endTier = 0;
  return assets.flatMap(({ bundle, tiers }, asset) => {
    const byHand = Map.groupBy(byBundle.get(bundle)!, isMirrored);
    return Array.from(byHand, ([isMirrored, instances]) => ({
      asset,
      isMirrored,
      instances: inSpatialOrder(instances),
      firstTier: (endTier += tiers.length) - tiers.length,
    }));
  });
}

/** The contents of the buffers of those names. */
export function instanceRecords(
  assets: BundleChunks[],
  batches: Batch[],
): Record<"instances" | "groups" | "batches" | "tiers", ArrayBuffer> {
  const count = batches.reduce((sum, { instances }) => sum + instances.length, 0);
  const records = Records.create("Instance", count), spheres = new Float64Array(4 * count);
  let index = 0, endPatch = 0;
  const common = assets.map(({ bundle }, asset) => {
    const firstPatch = (endPatch += bundle.header.patches) - bundle.header.patches;
    return { asset, firstPatch, ...assetFields(bundle) };
  });
  for (const [batch, { asset, instances }] of batches.entries()) {
    const { origin, step } = assets[asset].bundle.header.grid;
    for (const instance of instances) {
      const center = toWorld(instance, origin), [originHigh, originLow] = highAndLow(center);
      const scale = instance.scale.map((factor) => factor * step), { rotation } = instance;
      records.set(index, common[asset]);
      records.set(index, { batch, originHigh, originLow, scale, rotation });
      records.set(index, { maxWeight: stepsOf(instance.maxWeight) });
      spheres.set(
        [...center, common[asset].radius * Math.max(...scale.map(Math.abs))],
        4 * index++,
      );
    }
  }
  return { instances: records.bytes, groups: groupsOf(spheres), ...tierRecords(assets, batches) };
}

/** In steps: of a sphere about the grid's origin that holds the source and every tier. */
function tierRadiusOf(bundle: Bundle): number {
  return Math.max(0, ...bundle.pages("tier").map(({ radius }) => radius)) / bundle.header.grid.step;
}

function assetFields(bundle: Bundle): { radius: number } & Record<string, number | boolean> {
  const { header, base, shadesFromBehind } = bundle, tierRadius = tierRadiusOf(bundle);
  const radius = base.radii.reduce(
    (most, own, patch) => Math.max(most, Math.hypot(...patchCenter(base, patch)) + own),
    tierRadius,
  );
  return {
    radius,
    tierRadius: tierRadius || radius,
    patchCount: header.patches,
    isTwoSided: header.twoSided,
    shadesFromBehind,
    isCutOut: header.coverage !== 1,
    raisesInterior: header.layout === "paper",
  };
}

/** A sphere round each group of some spheres. */
function groupsOf(spheres: Float64Array): ArrayBuffer {
  const size = 4 * GROUP_INSTANCES, groups = new Float32Array(4 * Math.ceil(spheres.length / size));
  for (let group = 0; 4 * group < groups.length; group++) {
    const own = spheres.subarray(group * size, (group + 1) * size);
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const values = own.filter((_, i) => i % 4 === axis);
      return Math.fround((Math.min(...values) + Math.max(...values)) / 2);
    });
    let radius = 0;
    for (let i = 0; i < own.length; i += 4) {
      radius = Math.max(
        radius,
        Math.hypot(own[i] - x, own[i + 1] - y, own[i + 2] - z) + own[i + 3],
      );
    }
    groups.set([x, y, z, radius], 4 * group);
  }
  return groups.buffer;
}

function tierRecords(
  assets: BundleChunks[],
  all: Batch[],
): Record<"batches" | "tiers", ArrayBuffer> {
  const count = all.reduce((sum, { asset }) => sum + assets[asset].tiers.length, 0);
  // No binding may be empty.
  const batches = Records.create("Batch", all.length), tiers = Records.create("Tier", count || 1);
  for (const [batch, { asset, firstTier }] of all.entries()) {
    const { bundle, tiers: chunks } = assets[asset], { patches, coverage, grid } = bundle.header;
    const pages = bundle.pages("tier"), radius = tierRadiusOf(bundle) * grid.step;
    batches.set(batch, {
      patchCount: patches,
      isCutOut: coverage !== 1,
      isMatte: isMatte(bundle.header),
      firstTier,
      endCoarseTier: firstTier + pages.filter(({ triangles }) => triangles <= patches).length,
      endTier: firstTier + pages.length,
    });
    pages.forEach((page, i) =>
      tiers.set(firstTier + i, {
        chunk: chunks[i].id,
        triangles: page.triangles,
        firstIndex: firstIndexOf(page),
        error: page.error / radius,
        edge: page.edge / radius,
      })
    );
  }
  return { batches: batches.bytes, tiers: tiers.bytes };
}
