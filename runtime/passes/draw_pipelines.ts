/** The render passes' pipelines, each made when it is first needed. */
import type { Bundle } from "../../bundle/bundle.ts";
import type { Header } from "../../bundle/header.ts";
import type { Look } from "../../bundle/maps.ts";
import { BufferBindings } from "../buffers.ts";
import { DEPTH_FORMAT, DEPTH_TEST } from "../camera.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import { lightConstants, lightLayout } from "../light/light_bindings.ts";
import type { Rig } from "../light/rig.ts";
import { offsetOf, sizeOf } from "../records.ts";
import type { ShaderName, Shaders } from "../shaders.ts";
import { Program } from "./program.ts";
import { surfaceConstants, surfaceLayouts } from "./surface_bindings.ts";

/** What a shader needs in order to light a surface. */
export const LIGHT_FILES: ShaderName[] = ["lighting", "shadows", "sky"];

const VERTEX_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: sizeOf("DrawnVertex"),
  attributes: [
    { shaderLocation: 0, format: "float32x3", offset: offsetOf("DrawnVertex", "x") },
    { shaderLocation: 1, format: "uint32", offset: offsetOf("DrawnVertex", "uv") },
    { shaderLocation: 2, format: "uint32", offset: offsetOf("DrawnVertex", "tag") },
  ],
};

/** What of an asset decides its pipelines. */
export type AssetKind = Look & Pick<Header, "twoSided">;

/** The other shadings fetch their own vertices, as they must know each one's triangle. */
export function isIndexed(shading: Shading): boolean {
  return shading === "full" || shading === "plain";
}

/** Whether a target encodes its own colours, or needs none encoded. */
export function takesLinearColor(format: GPUTextureFormat): boolean {
  return format.endsWith("-srgb") || format.endsWith("float");
}

/** Of shaders/sky.wgsl: fills what a pass has left empty. */
export function backdropStages(
  module: GPUShaderModule,
  format: GPUTextureFormat,
): Omit<GPURenderPipelineDescriptor, "layout"> {
  const constants = { hasPanorama: 1, linearTarget: Number(takesLinearColor(format)) };
  return {
    vertex: { module, entryPoint: "skyVertex" },
    fragment: { module, entryPoint: "skyFragment", targets: [{ format }], constants },
    depthStencil: { format: DEPTH_FORMAT, depthWriteEnabled: false, depthCompare: "equal" },
  };
}

/** For a shader that reads an asset's maps, and leaves out what they cut away. */
function cutConstants(asset: AssetKind): Record<string, number> {
  return { ...surfaceConstants(asset), cutsOut: Number(asset.coverage !== 1 || asset.backs !== 1) };
}

/** One for each shading, format, kind of rig and kind of asset. */
export class DrawPipelines {
  readonly program: Program;
  /** Group 0. */
  readonly bindings: BufferBindings<keyof Buffers>;
  readonly #layouts: Record<"lit" | "unlit", GPUPipelineLayout>;
  readonly #made = new Map<string, GPURenderPipeline>();

  constructor(private readonly device: GPUDevice, shaders: Shaders) {
    this.program = new Program(device, "draw", shaders, ["draw", "atlas", "tiles", ...LIGHT_FILES]);
    this.bindings = new BufferBindings<keyof Buffers>(device, "draw", GPUShaderStage.VERTEX, {
      drawing: "uniform",
      instances: "read-only-storage",
      jobs: "read-only-storage",
      drawnVertices: "read-only-storage",
      drawnIndices: "read-only-storage",
    });
    const groups = [this.bindings.layout, ...surfaceLayouts(device)];
    this.#layouts = {
      lit: device.createPipelineLayout({ bindGroupLayouts: [...groups, lightLayout(device)] }),
      unlit: device.createPipelineLayout({ bindGroupLayouts: groups }),
    };
  }

  /** For the picture. */
  for(asset: AssetKind, shading: Shading, format: GPUTextureFormat, rig: Rig): GPURenderPipeline {
    const { module } = this.program, cullMode = asset.twoSided ? "none" : "back";
    const constants = {
      linearTarget: Number(takesLinearColor(format)),
      ...shading === "full" &&
        { ...cutConstants(asset), ...lightConstants(rig) },
    };
    return this.#once(`${shading} to ${format}, ${cullMode}, ${Object.values(constants)}`, () => ({
      layout: this.#layouts.lit,
      vertex: isIndexed(shading)
        ? { module, entryPoint: `${shading}Vertex`, buffers: [VERTEX_LAYOUT] }
        : { module, entryPoint: "inspectVertex" },
      fragment: { module, entryPoint: `${shading}Fragment`, targets: [{ format }], constants },
      primitive: { cullMode },
      depthStencil: DEPTH_TEST,
    }));
  }

  /** For a shadow map. */
  depthFor({ header: asset, shadesFromBehind }: Bundle): GPURenderPipeline {
    const { module } = this.program, cullMode = shadesFromBehind ? "none" : "back";
    const constants = asset.coverage !== 1 && surfaceConstants(asset);
    return this.#once(`depth, ${cullMode}, ${Object.values(constants)}`, () => ({
      layout: this.#layouts.unlit,
      vertex: {
        module,
        entryPoint: constants ? "fullVertex" : "depthVertex",
        buffers: [VERTEX_LAYOUT],
      },
      ...constants && { fragment: { module, entryPoint: "cutFragment", targets: [], constants } },
      primitive: { cullMode },
      depthStencil: DEPTH_TEST,
    }));
  }

  /** For the patches' numbers, as the four bytes of an `rgba8unorm` pixel. */
  numbersFor(asset: AssetKind): GPURenderPipeline {
    const { module } = this.program, cullMode = asset.twoSided ? "none" : "back";
    const constants = cutConstants(asset), targets = [{ format: "rgba8unorm" } as const];
    return this.#once(`numbers, ${cullMode}, ${Object.values(constants)}`, () => ({
      layout: this.#layouts.unlit,
      vertex: { module, entryPoint: "numberVertex", buffers: [VERTEX_LAYOUT] },
      fragment: { module, entryPoint: "numberFragment", targets, constants },
      primitive: { cullMode },
      depthStencil: DEPTH_TEST,
    }));
  }

  /** For a panorama behind the models. */
  backdrop(format: GPUTextureFormat): GPURenderPipeline {
    return this.#once(`backdrop to ${format}`, () => ({
      layout: this.#layouts.lit,
      ...backdropStages(this.program.module, format),
    }));
  }

  #once(label: string, describe: () => GPURenderPipelineDescriptor): GPURenderPipeline {
    if (!this.#made.has(label)) {
      this.#made.set(label, this.device.createRenderPipeline({ label, ...describe() }));
    }
    return this.#made.get(label)!;
  }
}
