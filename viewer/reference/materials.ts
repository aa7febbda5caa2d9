import { withDefaults } from "../../bake/maps/look.ts";
import {
  type Image,
  type Material,
  NO_TRANSFORM,
  type Texture,
  TEXTURE_ENCODINGS,
  TEXTURE_SLOTS,
} from "../../bake/mesh.ts";
import { type Encoding, mipChain } from "../../bake/mip_chain.ts";
import { groupOf } from "../../runtime/buffers.ts";
import type { Pipelines, Variant } from "./pipelines.ts";
import { type Resources, TEXEL_BYTES } from "./resources.ts";

/** A write is staged in a buffer, and a whole large picture would exceed a buffer's limit. */
const ROWS_PER_WRITE = 1024;

/** Stands in for a map that a material lacks. */
const WHITE: Texture = {
  image: { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) },
  wrapU: "repeat",
  wrapV: "repeat",
};

/** A material, ready to draw with. */
export interface BoundMaterial extends Pick<Variant, "maps" | "cutsOut"> {
  group: GPUBindGroup;
  showsBack: boolean;
}

/** Uploads materials, with their maps if there are uvs. A shared picture is uploaded once. */
export function uploadMaterials(
  resources: Resources,
  materials: Material[],
  { layouts }: Pipelines,
  hasUvs = false,
): BoundMaterial[] {
  const { device } = resources;
  const views: Record<Encoding, Map<Image, GPUTextureView>> = {
    srgb: new Map(),
    linear: new Map(),
  };
  const bindMap = (map: Texture, encoding: Encoding): GPUBindingResource[] => {
    const { image, wrapU, wrapV, isPixelated } = map;
    const view = views[encoding].get(image) ?? uploadImage(resources, image, encoding).createView();
    views[encoding].set(image, view);
    const sampler = device.createSampler({
      label: "reference map",
      addressModeU: wrapU,
      addressModeV: wrapV,
      magFilter: isPixelated ? "nearest" : "linear",
      minFilter: "linear",
      mipmapFilter: "linear",
    });
    return [view, sampler];
  };

  return materials.map(withDefaults).map((material) => {
    const maps = TEXTURE_SLOTS.map((slot) => hasUvs && material[slot] || WHITE);
    const { color, normalScale, emission, occlusionStrength, roughness, metalness, cutoff } =
      material;
    // As `Material` in the shader.
    const factors = Float32Array.from([
      [...color, normalScale],
      [...emission, occlusionStrength],
      [roughness, metalness, cutoff, Number(material.isUnlit)],
      ...maps.map((
        { transform: m = NO_TRANSFORM, usesSecondUvs = false },
      ) => [m[0], m[1], m[2], Number(usesSecondUvs), m[3], m[4], m[5], 0]),
    ].flat());
    const bindings = [
      { buffer: resources.buffer("reference material", factors, GPUBufferUsage.UNIFORM) },
      ...TEXTURE_SLOTS.flatMap((slot, i) => bindMap(maps[i], TEXTURE_ENCODINGS[slot])),
    ];
    return {
      group: groupOf(device, "reference material", layouts[2], bindings),
      maps: maps.reduce((mask, map, i) => mask | Number(map !== WHITE) << i, 0),
      cutsOut: cutoff > 0,
      showsBack: material.doubleSided !== false,
    };
  });
}

/** A picture that is too large for the device starts at its first mip level that fits. */
function uploadImage(resources: Resources, image: Image, encoding: Encoding): GPUTexture {
  const { limits, queue } = resources.device;
  const levels = mipChain(image, encoding)
    .filter(({ width, height }) => Math.max(width, height) <= limits.maxTextureDimension2D);
  const texture = resources.texture({
    label: `reference ${encoding} map`,
    size: [levels[0].width, levels[0].height],
    mipLevelCount: levels.length,
    format: encoding === "srgb" ? "rgba8unorm-srgb" : "rgba8unorm",
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  for (const [mipLevel, { width, height, data }] of levels.entries()) {
    const bytesPerRow = width * TEXEL_BYTES;
    for (let top = 0; top < height; top += ROWS_PER_WRITE) {
      const rows = Math.min(ROWS_PER_WRITE, height - top);
      const strip = data.subarray(top * bytesPerRow, (top + rows) * bytesPerRow) as BufferSource;
      const corner = { texture, mipLevel, origin: [0, top] };
      queue.writeTexture(corner, strip, { bytesPerRow }, [width, rows]);
    }
  }
  return texture;
}
