/** The render pass: one indirect draw for each asset. */
import { mat4d, vec3d } from "wgpu-matrix";
import type { Vec3 } from "../../bundle/vector.ts";
import { BACKGROUND, LINEAR_BACKGROUND } from "../background.ts";
import type { View } from "../camera.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import { offsetOf, Records, sizeOf } from "../records.ts";
import type { ResidentScene } from "../resident_scene.ts";
import { DEPTH_FORMAT, type DrawPipelines, isIndexed, takesLinearColor } from "./draw_pipelines.ts";
import { SurfaceBindings } from "./surface_bindings.ts";

/** What to draw, and where. */
export interface DrawRequest {
  pipelines: DrawPipelines;
  target: GPUTexture;
  view: View;
  /** The eye that the triangles are measured from. */
  selectionEye: Vec3;
  shading: Shading;
  timestampWrites?: GPURenderPassTimestampWrites;
}

/** Keeps a depth buffer of the target's size. */
export class DrawPass {
  readonly #device: GPUDevice;
  readonly #surfaces: SurfaceBindings;
  #depth?: GPUTexture;

  constructor(device: GPUDevice, private readonly scene: ResidentScene) {
    this.#device = device;
    this.#surfaces = new SurfaceBindings(
      device,
      scene.assets.map(({ bundle, firstMapId }) => ({
        color: bundle.header.color,
        firstMapChunk: firstMapId,
      })),
    );
  }

  /** Records the pass. It clears the target first. */
  encode(
    encoder: GPUCommandEncoder,
    buffers: Buffers,
    { pipelines, target, view, selectionEye, shading, timestampWrites }: DrawRequest,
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
    pass.setBindGroup(0, pipelines.bindings.bind(buffers));
    pass.setBindGroup(1, this.#surfaces.maps(this.scene.atlas, buffers.chunks));
    pass.setVertexBuffer(0, buffers.drawnVertices);
    pass.setIndexBuffer(buffers.drawnIndices, "uint32");
    this.scene.assets.forEach(({ bundle }, i) => {
      const offset = offsetOf("Commands", "draws") + i * sizeOf("DrawCall");
      pass.setPipeline(pipelines.for(bundle.header, shading, target.format));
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
}
