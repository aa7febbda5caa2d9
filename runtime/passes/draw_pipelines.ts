/** The render passes' pipelines, each made when it is first needed. */
import type { Bundle } from "../../bundle/bundle.ts";
import type { Header } from "../../bundle/header.ts";
import { isMatte, type Look } from "../../bundle/maps.ts";
import { BufferBindings } from "../buffers.ts";
import { DEPTH_FORMAT, DEPTH_TEST } from "../camera.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import { lightConstants, lightLayout } from "../light/light_bindings.ts";
import { isSoft, type Rig } from "../light/rig.ts";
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

const TIER_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: sizeOf("StoredVertex"),
  attributes: [
    { shaderLocation: 0, format: "sint32x3", offset: offsetOf("StoredVertex", "position") },
    { shaderLocation: 1, format: "uint32", offset: offsetOf("StoredVertex", "uv") },
  ],
};

/** What is drawn: the frame's own triangles, or a tier, whose instances may be mirrored. */
export type Form = "patches" | "tier" | "mirrored tier";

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

function entryOf(name: string, form: Form, stage: "Vertex" | "Fragment"): string {
  return `${name}${form === "patches" ? "" : "Tier"}${stage}`;
}

/** One for each shading, form, format, kind of rig and kind of asset. */
export class DrawPipelines {
  readonly program: Program;
  /** Group 0, for patches and for tiers. */
  readonly bindings: BufferBindings<keyof Buffers>;
  readonly tierBindings: BufferBindings<keyof Buffers>;
  readonly #made = new Map<string, GPURenderPipeline>();

  constructor(private readonly device: GPUDevice, shaders: Shaders) {
    const files: ShaderName[] = ["draw", "draw_tiers", "atlas", "tiles", ...LIGHT_FILES];
    const { VERTEX } = GPUShaderStage, read = "read-only-storage";
    this.program = new Program(device, "draw", shaders, files);
    this.bindings = new BufferBindings<keyof Buffers>(device, "draw", VERTEX, {
      drawing: "uniform",
      instances: read,
      jobs: read,
      drawnVertices: read,
      drawnIndices: read,
    });
    this.tierBindings = new BufferBindings<keyof Buffers>(device, "tiers", VERTEX, {
      drawing: "uniform",
      instances: read,
      selection: "uniform",
      visible: read,
      storedVertices: read,
      storedIndices: read,
      tierDraws: read,
    }, { tierDraws: sizeOf("TierDraw") });
  }

  /** For the picture. */
  for(
    asset: AssetKind,
    form: Form,
    shading: Shading,
    format: GPUTextureFormat,
    rig: Rig,
  ): GPURenderPipeline {
    const { module } = this.program, cullMode = asset.twoSided ? "none" : "back";
    const isFull = shading === "full",
      constants = {
        linearTarget: Number(takesLinearColor(format)),
        ...isFull && { ...cutConstants(asset), ...lightConstants(rig) },
      };
    const isLitAtCorners = form !== "patches" &&
      (shading === "plain" || isFull && isMatte(asset) && isSoft(rig));
    const name = isLitAtCorners && isFull ? "matte" : shading, targets = [{ format }];
    const label = `${name} ${form} to ${format}, ${cullMode}, ${Object.values(constants)}`;
    return this.#once(label, () => {
      const stages = this.#stagesOf(
        isIndexed(shading) ? name : "inspect",
        form,
        asset,
        cullMode,
        true,
      );
      if (!isLitAtCorners) {
        const entryPoint = isFull ? entryOf(shading, form, "Fragment") : `${shading}Fragment`;
        return { ...stages, fragment: { module, entryPoint, targets, constants } };
      }
      const sides = { showsBacks: Number(asset.twoSided) };
      return {
        ...stages,
        vertex: { ...stages.vertex, constants: { ...constants, ...sides } },
        fragment: { module, entryPoint: "litTierFragment", targets, constants: sides },
      };
    });
  }

  /** For a shadow map. */
  depthFor({ header: asset, shadesFromBehind }: Bundle, form: Form): GPURenderPipeline {
    const { module } = this.program, cullMode = shadesFromBehind ? "none" : "back";
    const constants = asset.coverage !== 1 && surfaceConstants(asset);
    return this.#once(`depth of ${form}, ${cullMode}, ${Object.values(constants)}`, () => {
      const entryPoint = entryOf("cut", form, "Fragment");
      return {
        ...this.#stagesOf(constants ? "full" : "depth", form, asset, cullMode, false),
        ...constants && { fragment: { module, entryPoint, targets: [], constants } },
      };
    });
  }

  /** For the patches' numbers, as the four bytes of an `rgba8unorm` pixel. */
  numbersFor(asset: AssetKind): GPURenderPipeline {
    const { module } = this.program, cullMode = asset.twoSided ? "none" : "back";
    const constants = cutConstants(asset), targets = [{ format: "rgba8unorm" } as const];
    return this.#once(`numbers, ${cullMode}, ${Object.values(constants)}`, () => ({
      ...this.#stagesOf("number", "patches", asset, cullMode, false),
      fragment: { module, entryPoint: "numberFragment", targets, constants },
    }));
  }

  /** For a panorama behind the models. */
  backdrop(format: GPUTextureFormat): GPURenderPipeline {
    return this.#once(`backdrop to ${format}`, () => ({
      layout: this.#layoutOf("patches", true),
      ...backdropStages(this.program.module, format),
    }));
  }

  #layoutOf(form: Form, isLit: boolean): GPUPipelineLayout {
    const { device } = this, { layout } = form === "patches" ? this.bindings : this.tierBindings;
    const bindGroupLayouts = [
      layout,
      ...surfaceLayouts(device),
      ...isLit ? [lightLayout(device)] : [],
    ];
    return device.createPipelineLayout({ bindGroupLayouts });
  }

  /** All of a pipeline but its fragments. `name` is its vertex shader's. */
  #stagesOf(
    name: string,
    form: Form,
    asset: AssetKind,
    cullMode: GPUCullMode,
    isLit: boolean,
  ): GPURenderPipelineDescriptor {
    const isTier = form !== "patches";
    return {
      layout: this.#layoutOf(form, isLit),
      vertex: {
        module: this.program.module,
        entryPoint: entryOf(name, form, "Vertex"),
        buffers: name === "inspect" ? [] : [isTier ? TIER_LAYOUT : VERTEX_LAYOUT],
        constants: isTier && name === "full" ? surfaceConstants(asset) : {},
      },
      primitive: { cullMode, frontFace: form === "mirrored tier" ? "cw" : "ccw" },
      depthStencil: DEPTH_TEST,
    };
  }

  #once(label: string, describe: () => GPURenderPipelineDescriptor): GPURenderPipeline {
    if (!this.#made.has(label)) {
      this.#made.set(label, this.device.createRenderPipeline({ label, ...describe() }));
    }
    return this.#made.get(label)!;
  }
}
