/** The render pass's pipelines, each made when it is first needed. */
import type { Header } from "../../bundle/header.ts";
import { BufferBindings } from "../buffers.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import { offsetOf, sizeOf } from "../records.ts";
import type { Shaders } from "../shaders.ts";
import { Program } from "./program.ts";
import { surfaceLayouts } from "./surface_bindings.ts";

/** Reversed: cleared to 0, and nearer is greater. */
export const DEPTH_FORMAT: GPUTextureFormat = "depth32float";

const VERTEX_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: sizeOf("DrawnVertex"),
  attributes: [
    { shaderLocation: 0, format: "float32x3", offset: offsetOf("DrawnVertex", "x") },
    { shaderLocation: 1, format: "uint32", offset: offsetOf("DrawnVertex", "uv") },
    { shaderLocation: 2, format: "uint32", offset: offsetOf("DrawnVertex", "tag") },
  ],
};

/** The other shadings fetch their own vertices, as they must know each one's triangle. */
export function isIndexed(shading: Shading): boolean {
  return shading === "full" || shading === "plain";
}

/** Whether a target encodes its own colours, or needs none encoded. */
export function takesLinearColor(format: GPUTextureFormat): boolean {
  return format.endsWith("-srgb") || format.endsWith("float");
}

/** One for each shading, format and kind of asset. */
export class DrawPipelines {
  readonly program: Program;
  /** Group 0. */
  readonly bindings: BufferBindings<keyof Buffers>;
  readonly #layout: GPUPipelineLayout;
  readonly #made = new Map<string, GPURenderPipeline>();

  constructor(private readonly device: GPUDevice, shaders: Shaders) {
    this.program = new Program(device, "draw", shaders, ["draw", "atlas", "tiles", "lighting"]);
    this.bindings = new BufferBindings<keyof Buffers>(device, "draw", GPUShaderStage.VERTEX, {
      drawing: "uniform",
      instances: "read-only-storage",
      jobs: "read-only-storage",
      drawnVertices: "read-only-storage",
      drawnIndices: "read-only-storage",
    });
    const bindGroupLayouts = [this.bindings.layout, ...surfaceLayouts(device)];
    this.#layout = device.createPipelineLayout({ label: "draw", bindGroupLayouts });
  }

  /** The pipeline for an asset with this header. */
  for(
    { twoSided, color }: Pick<Header, "twoSided" | "color">,
    shading: Shading,
    format: GPUTextureFormat,
  ): GPURenderPipeline {
    const cullMode = twoSided ? "none" : "back";
    const colorMaps = Number(shading === "full" && !color);
    const label = `draw ${shading} to ${format}, culling ${cullMode}, colour maps ${colorMaps}`;
    if (!this.#made.has(label)) {
      const { module } = this.program;
      const linearTarget = Number(takesLinearColor(format));
      const pipeline = this.device.createRenderPipeline({
        label,
        layout: this.#layout,
        vertex: isIndexed(shading)
          ? { module, entryPoint: `${shading}Vertex`, buffers: [VERTEX_LAYOUT] }
          : { module, entryPoint: "inspectVertex" },
        fragment: {
          module,
          entryPoint: `${shading}Fragment`,
          targets: [{ format }],
          constants: { colorMaps, linearTarget },
        },
        primitive: { cullMode },
        depthStencil: { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: "greater" },
      });
      this.#made.set(label, pipeline);
    }
    return this.#made.get(label)!;
  }
}
