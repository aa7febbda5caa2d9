import { DEPTH_FORMAT } from "../../runtime/passes/draw_pipelines.ts";
import lighting from "../../shaders/lighting.wgsl" with { type: "text" };
import reference from "../../shaders/reference.wgsl" with { type: "text" };

/** What sets one pipeline apart from another, besides its vertex layout. */
export interface Variant {
  mirrored: boolean;
  twoSided: boolean;
  hasNormalMap: boolean;
}

/** The reference's pipelines for one target format and shading, each compiled on first use. */
export class Pipelines {
  /** Group 0: the view and the placements. */
  readonly frameLayout: GPUBindGroupLayout;
  /** Group 1: a material's factors, then its colour and normal maps, each with its sampler. */
  readonly materialLayout: GPUBindGroupLayout;
  readonly #module: GPUShaderModule;
  readonly #compiled = new Map<string, GPURenderPipeline>();

  constructor(
    private readonly device: GPUDevice,
    private readonly format: GPUTextureFormat,
    private readonly shading: "full" | "plain",
  ) {
    const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
    const layoutOf = (label: string, kinds: Partial<GPUBindGroupLayoutEntry>[]) =>
      device.createBindGroupLayout({
        label,
        entries: kinds.map((kind, binding) => ({ ...kind, binding, visibility })),
      });
    const uniform = { buffer: {} }, map = [{ texture: {} }, { sampler: {} }];
    this.frameLayout = layoutOf("reference frame", [uniform, {
      buffer: { type: "read-only-storage" },
    }]);
    this.materialLayout = layoutOf("reference material", [uniform, ...map, ...map]);
    this.#module = device.createShaderModule({ label: "reference", code: lighting + reference });
  }

  /** The pipeline for the given vertex buffers and variant. */
  get(buffers: GPUVertexBufferLayout[], variant: Variant): GPURenderPipeline {
    const key = JSON.stringify([buffers, variant]);
    const pipeline = this.#compiled.get(key) ?? this.#compile(buffers, variant);
    this.#compiled.set(key, pipeline);
    return pipeline;
  }

  #compile(buffers: GPUVertexBufferLayout[], variant: Variant): GPURenderPipeline {
    return this.device.createRenderPipeline({
      label: "reference",
      layout: this.device.createPipelineLayout({
        label: "reference",
        bindGroupLayouts: [this.frameLayout, this.materialLayout],
      }),
      vertex: { module: this.#module, entryPoint: "place", buffers },
      fragment: {
        module: this.#module,
        entryPoint: this.shading,
        constants: { HAS_NORMAL_MAP: Number(variant.hasNormalMap) },
        targets: [{ format: this.format }],
      },
      primitive: {
        frontFace: variant.mirrored ? "cw" : "ccw",
        cullMode: variant.twoSided ? "none" : "back",
      },
      depthStencil: { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: "greater" },
    });
  }
}
