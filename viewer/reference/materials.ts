import type { Image, Mesh, Texture } from "../../bake/mesh.ts";
import { type Encoding, mipChain } from "../../bake/mip_chain.ts";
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
export interface BoundMaterial {
  group: GPUBindGroup;
  hasNormalMap: boolean;
}

/** Uploads a mesh's materials. A picture that several share is uploaded once. */
export function uploadMaterials(
  resources: Resources,
  mesh: Mesh,
  layout: GPUBindGroupLayout,
): BoundMaterial[] {
  const { device } = resources;
  const views: Record<Encoding, Map<Image, GPUTextureView>> = {
    srgb: new Map(),
    linear: new Map(),
  };
  const bindMap = (map: Texture | undefined, encoding: Encoding): GPUBindingResource[] => {
    const { image, wrapU, wrapV } = map && mesh.uvs ? map : WHITE;
    const view = views[encoding].get(image) ?? uploadImage(resources, image, encoding).createView();
    views[encoding].set(image, view);
    const sampler = device.createSampler({
      label: "reference map",
      addressModeU: wrapU,
      addressModeV: wrapV,
      magFilter: "linear",
      minFilter: "linear",
      mipmapFilter: "linear",
    });
    return [view, sampler];
  };

  return mesh.materials.map(({ color, colorMap, normalMap, normalScale = 1 }) => {
    const factors = Float32Array.of(...color, normalScale);
    const bindings = [
      { buffer: resources.buffer("reference material", factors, GPUBufferUsage.UNIFORM) },
      ...bindMap(colorMap, "srgb"),
      ...bindMap(normalMap, "linear"),
    ];
    const entries = bindings.map((resource, binding) => ({ binding, resource }));
    return {
      group: device.createBindGroup({ label: "reference material", layout, entries }),
      hasNormalMap: Boolean(normalMap && mesh.uvs),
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
