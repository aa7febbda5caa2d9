import { TEXTURE_SLOTS } from "../../bake/mesh.ts";
import { groupLayout } from "../../runtime/buffers.ts";
import { DEPTH_TEST } from "../../runtime/camera.ts";
import { lightConstants, lightLayout } from "../../runtime/light/light_bindings.ts";
import type { Rig } from "../../runtime/light/rig.ts";
import { backdropStages, LIGHT_FILES } from "../../runtime/passes/draw_pipelines.ts";
import { Program } from "../../runtime/passes/program.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import reference from "../../shaders/reference.wgsl" with { type: "text" };

/** A fragment entry point of shaders/reference.wgsl. */
export type Purpose = "full" | "plain" | "shadow" | "blank";

/** What sets one pipeline apart from another, besides its vertex layout. */
export interface Variant {
  purpose: Purpose;
  mirrored: boolean;
  twoSided: boolean;
  /** A bit for each of `TEXTURE_SLOTS` that has a map. */
  maps: number;
  cutsOut: boolean;
  /** The alpha that "full" gives a back face. Default: 1, as for a front. */
  backAlpha?: number;
}

/** The reference's pipelines for one target format and rig, each compiled on first use. */
export class Pipelines {
  /** The view; the placements; a material's factors, then each map with its sampler; the lights. */
  readonly layouts: GPUBindGroupLayout[];
  readonly #module: GPUShaderModule;
  readonly #compiled = new Map<string, GPURenderPipeline>();

  constructor(
    readonly device: GPUDevice,
    private readonly format: GPUTextureFormat,
    private readonly rig: Rig,
  ) {
    const stages = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
    const maps = TEXTURE_SLOTS.flatMap(() => [{ texture: {} }, { sampler: {} }]);
    this.layouts = [
      groupLayout(device, "view", stages, [{ buffer: {} }]),
      groupLayout(device, "placements", stages, [{ buffer: { type: "read-only-storage" } }]),
      groupLayout(device, "material", GPUShaderStage.FRAGMENT, [{ buffer: {} }, ...maps]),
      lightLayout(device),
    ];
    const shaders = { ...SHADERS, draw: reference };
    this.#module = new Program(device, "reference", shaders, ["draw", ...LIGHT_FILES]).module;
  }

  /** The pipeline for the given vertex buffers and variant. */
  get(buffers: GPUVertexBufferLayout[], variant: Variant): GPURenderPipeline {
    const key = JSON.stringify([buffers, variant]);
    const pipeline = this.#compiled.get(key) ?? this.#compile(buffers, variant);
    this.#compiled.set(key, pipeline);
    return pipeline;
  }

  /** For a panorama behind the meshes. */
  backdrop(): GPURenderPipeline {
    const layout = this.device.createPipelineLayout({ bindGroupLayouts: this.layouts });
    return this.device.createRenderPipeline({
      layout,
      ...backdropStages(this.#module, this.format),
    });
  }

  #compile(buffers: GPUVertexBufferLayout[], variant: Variant): GPURenderPipeline {
    const { purpose, maps, cutsOut, backAlpha = 1 } = variant, isShadow = purpose === "shadow";
    const bindGroupLayouts = isShadow ? this.layouts.slice(0, -1) : this.layouts;
    return this.device.createRenderPipeline({
      label: "reference",
      layout: this.device.createPipelineLayout({ label: "reference", bindGroupLayouts }),
      vertex: { module: this.#module, entryPoint: "place", buffers },
      fragment: {
        module: this.#module,
        entryPoint: purpose,
        constants: { maps, cutsOut: Number(cutsOut), backAlpha, ...lightConstants(this.rig) },
        targets: isShadow ? [] : [{ format: this.format }],
      },
      primitive: {
        frontFace: variant.mirrored ? "cw" : "ccw",
        cullMode: variant.twoSided ? "none" : "back",
      },
      depthStencil: DEPTH_TEST,
    });
  }
}
