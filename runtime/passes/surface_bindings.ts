/** Groups 1 and 2 of shaders/atlas.wgsl: the scene's maps, and each asset's look. */
import { NORMAL_ZERO } from "../../bundle/map_coding.ts";
import { type Look, MAP_NAMES, MAPS, mapsOf, TEXELS, texelsOf } from "../../bundle/maps.ts";
import { groupLayout, groupOf, uniformBuffer } from "../buffers.ts";
import { Records } from "../records.ts";
import type { Atlas } from "../streaming/atlas.ts";

/** The two groups' layouts. WebGPU takes those that are made alike for the same. */
export function surfaceLayouts(device: GPUDevice): GPUBindGroupLayout[] {
  // A tier reads the maps at its vertices.
  const stages = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
  const table = { buffer: { type: "read-only-storage" } } as const;
  return [
    groupLayout(device, "atlas", stages, [table, { sampler: {} }, { texture: {} }, {
      texture: {},
    }]),
    groupLayout(device, "look", stages, [{ buffer: {} }]),
  ];
}

/** The shader's overrides for an asset. */
export function surfaceConstants(look: Look): Record<string, number> {
  return { mappedTexels: texelsOf(mapsOf(look)).reduce((mask, texel) => mask | 1 << texel, 0) };
}

/** Binds whichever atlas is the current one. */
export class SurfaceBindings {
  /** Group 2, for each asset. */
  readonly looks: GPUBindGroup[];
  readonly #device: GPUDevice;
  readonly #layouts: GPUBindGroupLayout[];
  readonly #uniforms: GPUBuffer;
  readonly #sampler: GPUSampler;
  readonly #groups = new WeakMap<Atlas, GPUBindGroup>();

  constructor(device: GPUDevice, assets: { look: Look; firstMapChunk: number }[]) {
    this.#layouts = surfaceLayouts(device);
    this.#device = device;
    this.#sampler = device.createSampler({
      label: "atlas",
      magFilter: "linear",
      minFilter: "linear",
    });

    // No device asks for a larger alignment, and a `Look` fits in it.
    const stride = 256;
    const buffer = this.#uniforms = uniformBuffer(device, "looks", assets.length * stride);
    this.looks = assets.map(({ look, firstMapChunk }, i) => {
      const { bytes } = Records.create("Look").set(0, { ...lanesOf(look), firstMapChunk });
      device.queue.writeBuffer(buffer, i * stride, bytes);
      const part = { buffer, offset: i * stride, size: bytes.byteLength };
      return groupOf(device, "look", this.#layouts[1], [part]);
    });
  }

  /** Group 1. */
  maps(atlas: Atlas, chunks: GPUBuffer): GPUBindGroup {
    if (!this.#groups.has(atlas)) {
      // With no sRGB maps, their binding is never read, but must still be filled.
      const [linear, srgb = linear] = atlas.textures.map((texture) => texture.createView());
      const resources = [{ buffer: chunks }, this.#sampler, linear, srgb];
      this.#groups.set(atlas, groupOf(this.#device, "atlas", this.#layouts[0], resources));
    }
    return this.#groups.get(atlas)!;
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    this.#uniforms.destroy();
  }
}

/** A lane is its map's value times a gain, plus a bias. Where there is no map, the gain is zero. */
function lanesOf(look: Look): Record<"gain" | "bias", Float32Array> {
  const gain = new Float32Array(4 * TEXELS), bias = new Float32Array(4 * TEXELS);
  for (const map of MAP_NAMES) {
    const { texel, lane, channels } = MAPS[map], first = 4 * texel + lane;
    const scale = map === "emission" ? look.emissionScale : 1;
    const even = map === "normal" ? null : look[map];
    if (even === null) gain.fill(scale, first, first + channels);
    else bias.set([even].flat().map((value) => value * scale), first);
    if (map === "normal") bias.fill(-NORMAL_ZERO / 255, first, first + channels);
  }
  return { gain, bias };
}
