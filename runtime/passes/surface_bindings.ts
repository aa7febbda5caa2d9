/** Groups 1 and 2 of shaders/atlas.wgsl: the scene's maps, and each asset's look. */
import type { Vec3 } from "../../bundle/vector.ts";
import { uniformBuffer } from "../buffers.ts";
import { Records } from "../records.ts";
import type { Atlas } from "../streaming/atlas.ts";

/** What the shader needs to know of one asset. */
export interface Look {
  color: Vec3 | null;
  firstMapChunk: number;
}

/** The two groups' layouts. WebGPU takes those that are made alike for the same. */
export function surfaceLayouts(device: GPUDevice): GPUBindGroupLayout[] {
  const layoutOf = (label: string, kinds: object[]): GPUBindGroupLayout => {
    const visibility = GPUShaderStage.FRAGMENT;
    const entries = kinds.map((kind, binding) => ({ binding, visibility, ...kind }));
    return device.createBindGroupLayout({ label, entries });
  };
  const table = { buffer: { type: "read-only-storage" } };
  return [
    layoutOf("atlas", [table, { sampler: {} }, { texture: {} }, { texture: {} }]),
    layoutOf("look", [{ buffer: {} }]),
  ];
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

  constructor(device: GPUDevice, looks: Look[]) {
    this.#layouts = surfaceLayouts(device);
    this.#device = device;
    this.#sampler = device.createSampler({
      label: "atlas",
      magFilter: "linear",
      minFilter: "linear",
    });

    const stride = device.limits.minUniformBufferOffsetAlignment;
    const buffer = this.#uniforms = uniformBuffer(device, "looks", looks.length * stride);
    this.looks = looks.map(({ color, firstMapChunk }, i) => {
      const fields = { color: color ?? [], firstMapChunk };
      const { bytes } = Records.create("Look").set(0, fields);
      device.queue.writeBuffer(buffer, i * stride, bytes);
      return this.#group(1, "look", [{ buffer, offset: i * stride, size: bytes.byteLength }]);
    });
  }

  /** Group 1. */
  maps(atlas: Atlas, chunks: GPUBuffer): GPUBindGroup {
    if (!this.#groups.has(atlas)) {
      // With no colour map, the colour's binding is never read, but must still be filled.
      const [normal, color = normal] = atlas.textures.map((texture) => texture.createView());
      const resources = [{ buffer: chunks }, this.#sampler, normal, color];
      this.#groups.set(atlas, this.#group(0, "atlas", resources));
    }
    return this.#groups.get(atlas)!;
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    this.#uniforms.destroy();
  }

  #group(layout: number, label: string, resources: GPUBindingResource[]): GPUBindGroup {
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    return this.#device.createBindGroup({ label, layout: this.#layouts[layout], entries });
  }
}
