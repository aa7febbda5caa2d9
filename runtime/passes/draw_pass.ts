/** The render pass: one indirect draw for each asset. */
import { mat4d, vec3d } from "wgpu-matrix";
import type { Header } from "../../bundle/header.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import atlas from "../../shaders/atlas.wgsl" with { type: "text" };
import draw from "../../shaders/draw.wgsl" with { type: "text" };
import lighting from "../../shaders/lighting.wgsl" with { type: "text" };
import tiles from "../../shaders/tiles.wgsl" with { type: "text" };
import { BACKGROUND, LINEAR_BACKGROUND } from "../background.ts";
import { BufferBindings } from "../buffers.ts";
import type { View } from "../camera.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import { offsetOf, Records, sizeOf } from "../records.ts";
import type { ResidentScene } from "../resident_scene.ts";
import { shaderModule } from "../shader.ts";
import { SurfaceBindings } from "./surface_bindings.ts";

/** What to draw, and where. */
export interface DrawRequest {
  target: GPUTexture;
  view: View;
  /** The eye that the triangles are measured from. */
  selectionEye: Vec3;
  shading: Shading;
  timestampWrites?: GPURenderPassTimestampWrites;
}

const DEPTH_FORMAT = "depth32float";

const VERTEX_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: sizeOf("DrawnVertex"),
  attributes: [
    { shaderLocation: 0, format: "float32x3", offset: offsetOf("DrawnVertex", "x") },
    { shaderLocation: 1, format: "uint32", offset: offsetOf("DrawnVertex", "uv") },
    { shaderLocation: 2, format: "uint32", offset: offsetOf("DrawnVertex", "tag") },
  ],
};

function isIndexed(shading: Shading): boolean {
  return shading === "full" || shading === "plain";
}

function takesLinearColor(format: GPUTextureFormat): boolean {
  return format.endsWith("-srgb") || format.endsWith("float");
}

/** Makes pipelines as they are first needed, and keeps a depth buffer of the target's size. */
export class DrawPass {
  readonly #device: GPUDevice;
  readonly #module: GPUShaderModule;
  readonly #bindings: BufferBindings<keyof Buffers>;
  readonly #surfaces: SurfaceBindings;
  readonly #pipelines = new Map<string, GPURenderPipeline>();
  #depth?: GPUTexture;

  constructor(device: GPUDevice, private readonly scene: ResidentScene) {
    this.#device = device;
    this.#module = shaderModule(device, "draw", [draw, atlas, tiles, lighting]);
    this.#surfaces = new SurfaceBindings(
      device,
      scene.assets.map(({ bundle, firstMapId }) => ({
        color: bundle.header.color,
        firstMapChunk: firstMapId,
      })),
    );
    this.#bindings = new BufferBindings<keyof Buffers>(device, "draw", GPUShaderStage.VERTEX, {
      drawing: "uniform",
      instances: "read-only-storage",
      jobs: "read-only-storage",
      drawnVertices: "read-only-storage",
      drawnIndices: "read-only-storage",
    });
  }

  /** Records the pass. It clears the target first. */
  encode(
    encoder: GPUCommandEncoder,
    buffers: Buffers,
    { target, view, selectionEye, shading, timestampWrites }: DrawRequest,
  ): void {
    const eye = vec3d.subtract(view.eye, selectionEye);
    const clipFromWorld = mat4d.translate(view.clipFromWorld, vec3d.negate(eye));
    const uniforms = Records.create("Drawing").set(0, { clipFromWorld, eye });
    this.#device.queue.writeBuffer(buffers.drawing, 0, uniforms.bytes);

    const pass = encoder.beginRenderPass({
      label: "draw",
      colorAttachments: [{
        view: target.createView({ mipLevelCount: 1 }),
        clearValue: takesLinearColor(target.format) ? LINEAR_BACKGROUND : BACKGROUND,
        loadOp: "clear",
        storeOp: "store",
      }],
      depthStencilAttachment: {
        view: this.#depthFor(target).createView(),
        depthClearValue: 0,
        depthLoadOp: "clear",
        depthStoreOp: "discard",
      },
      timestampWrites,
    });
    pass.setBindGroup(0, this.#bindings.bind(buffers));
    pass.setBindGroup(1, this.#surfaces.maps(this.scene.atlas, buffers.chunks));
    pass.setVertexBuffer(0, buffers.drawnVertices);
    pass.setIndexBuffer(buffers.drawnIndices, "uint32");
    this.scene.assets.forEach(({ bundle }, i) => {
      const offset = offsetOf("Commands", "draws") + i * sizeOf("DrawCall");
      pass.setPipeline(this.#pipelineFor(bundle.header, shading, target.format));
      pass.setBindGroup(2, this.#surfaces.looks[i]);
      // An indexed draw's first four arguments also describe the same triangles without indices.
      if (isIndexed(shading)) pass.drawIndexedIndirect(buffers.commands, offset);
      else pass.drawIndirect(buffers.commands, offset);
    });
    pass.end();
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    this.#surfaces.destroy();
    this.#depth?.destroy();
  }

  #depthFor({ width, height }: GPUTexture): GPUTexture {
    if (this.#depth?.width !== width || this.#depth.height !== height) {
      this.#depth?.destroy();
      this.#depth = this.#device.createTexture({
        label: "depth",
        size: [width, height],
        format: DEPTH_FORMAT,
        usage: GPUTextureUsage.RENDER_ATTACHMENT,
      });
    }
    return this.#depth;
  }

  #pipelineFor(
    { twoSided, color }: Header,
    shading: Shading,
    format: GPUTextureFormat,
  ): GPURenderPipeline {
    const cullMode = twoSided ? "none" : "back";
    const colorMaps = Number(shading === "full" && !color);
    const label = `draw ${shading} to ${format}, culling ${cullMode}, colour maps ${colorMaps}`;
    if (!this.#pipelines.has(label)) {
      const module = this.#module;
      const bindGroupLayouts = [this.#bindings.layout, ...this.#surfaces.layouts];
      const linearTarget = Number(takesLinearColor(format));
      const pipeline = this.#device.createRenderPipeline({
        label,
        layout: this.#device.createPipelineLayout({ label, bindGroupLayouts }),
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
      this.#pipelines.set(label, pipeline);
    }
    return this.#pipelines.get(label)!;
  }
}
