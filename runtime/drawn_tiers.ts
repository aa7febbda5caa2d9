/** The tiers that a frame drew, read back from the pool and from the list of instances. */
import type { Vec3 } from "../bundle/vector.ts";
import { readBuffer } from "./buffers.ts";
import type { Buffers } from "./frame_buffers.ts";
import type { Instance } from "./instance.ts";
import { Records, sizeOf } from "./records.ts";
import type { ResidentScene } from "./resident_scene.ts";
import { CHOICE_IS_SATURATED, TIER_DRAW_BYTES } from "./shader_constants.ts";
import { VERTEX_WORDS } from "./streaming/pack_levels.ts";

/** One tier, and the instances that it was drawn for. */
export interface DrawnTier {
  /** In the model's units, from its grid's origin. */
  positions: Float32Array;
  indices: Uint32Array;
  origin: Vec3;
  /** Of a sphere about that which holds it. */
  radius: number;
  copies: { instance: Instance; isSaturated: boolean }[];
}

/** Those of the last frame. */
export async function readDrawnTiers(
  device: GPUDevice,
  buffers: Buffers,
  { assets, batches, instances }: ResidentScene,
): Promise<DrawnTier[]> {
  const [draws, listed] = await Promise.all([
    readBuffer(device, buffers.tierDraws),
    readBuffer(device, buffers.visible).then((bytes) => new Records("VisibleInstance", bytes)),
  ]);
  const tiers = batches.flatMap(({ asset, firstTier }) => {
    const { bundle } = assets[asset], { origin, step } = bundle.header.grid;
    return bundle.pages("tier").map(async ({ vertices, radius }, i): Promise<DrawnTier[]> => {
      const start = (firstTier + i) * TIER_DRAW_BYTES;
      const draw = new Records("TierDraw", draws.slice(start, start + sizeOf("TierDraw")));
      const get = (field: string): number => draw.get(0, "indexed", field);
      const copies = Array.from({ length: get("instanceCount") }, (_, copy) => {
        const at = ~draw.get(0, "notFirstListed") + copy;
        const isSaturated = (listed.get(at, "word") & CHOICE_IS_SATURATED) !== 0;
        return { instance: instances[listed.get(at, "instance")], isSaturated };
      });
      if (copies.length === 0) return [];
      const read = (firstWord: number, words: number): Promise<ArrayBuffer> =>
        readBuffer(device, buffers.storedVertices, 4 * words, 4 * firstWord);
      const [stored, indices] = await Promise.all([
        read(VERTEX_WORDS * get("baseVertex"), VERTEX_WORDS * vertices),
        read(get("firstIndex"), get("indexCount")),
      ]);
      const coordinates = new Int32Array(stored).filter((_, word) => word % VERTEX_WORDS < 3);
      const positions = Float32Array.from(coordinates, (packed) => (packed >> 8) * step);
      return [{ positions, indices: new Uint32Array(indices), origin, radius, copies }];
    });
  });
  return (await Promise.all(tiers)).flat();
}
