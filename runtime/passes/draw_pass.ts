/** The render passes, for the picture and for a shadow map: an indirect draw for each asset and each tier. */
import { mat4d, vec3d } from "wgpu-matrix";
import type { Bundle } from "../../bundle/bundle.ts";
import { BACKGROUND, LINEAR_BACKGROUND } from "../background.ts";
import { DEPTH_FORMAT, type View } from "../camera.ts";
import type { Shading } from "../draw_options.ts";
import type { Buffers } from "../frame_buffers.ts";
import type { Lit } from "../light/light_bindings.ts";
import { hasBackdrop } from "../light/rig.ts";
import { offsetOf, Records, sizeOf } from "../records.ts";
import type { ResidentScene } from "../resident_scene.ts";
import { TIER_DRAW_BYTES } from "../shader_constants.ts";
import { NONE } from "../streaming/layout.ts";
import { type DrawPipelines, type Form, isIndexed, takesLinearColor } from "./draw_pipelines.ts";
import { SurfaceBindings } from "./surface_bindings.ts";

/** What to draw, and where. */
export interface DrawRequest {
  pipelines: DrawPipelines;
  target: GPUTexture;
  view: View;
  lit: Lit;
  /** Group 3. */
  lights: GPUBindGroup;
  shading: Shading;
  timestampWrites?: GPURenderPassTimestampWrites;
}

type PipelineOf = (bundle: Bundle, form: Form) => GPURenderPipeline;

/** Keeps a depth buffer of the target's size. */
export class DrawPass {
  readonly #device: GPUDevice;
  readonly #surfaces: SurfaceBindings;
  readonly #uniforms = Records.create("Drawing");
  #depth?: { texture: GPUTexture; view: GPUTextureView };

  constructor(device: GPUDevice, private readonly scene: ResidentScene) {
    this.#device = device;
    this.#surfaces = new SurfaceBindings(
      device,
      scene.assets.map(({ bundle, firstMapId }) => ({
        look: bundle.header,
        firstMapChunk: firstMapId,
      })),
    );
  }

  /** Records the picture's pass. It clears the target first. */
  encode(
    encoder: GPUCommandEncoder,
    buffers: Buffers,
    { pipelines, target, view, lit, lights, shading, timestampWrites }: DrawRequest,
  ): void {
    const { format } = target, { rig, selectedFor } = lit;
    this.#setView(buffers, view, selectedFor);
    const pass = encoder.beginRenderPass({
      label: "draw",
      colorAttachments: [{
        view: target.createView({ mipLevelCount: 1 }),
        clearValue: takesLinearColor(format) ? LINEAR_BACKGROUND : BACKGROUND,
        loadOp: "clear",
        storeOp: "store",
      }],
      depthStencilAttachment: cleared(this.#depthFor(target), "discard"),
      timestampWrites,
    });
    pass.setBindGroup(3, lights);
    const pipelineOf: PipelineOf = ({ header }, form) =>
      pipelines.for(header, form, shading, format, rig);
    this.#drawPatches(pass, buffers, pipelines, pipelineOf, isIndexed(shading));
    this.#drawTiers(pass, buffers, pipelines, pipelineOf, isIndexed(shading));
    if (shading === "full" && hasBackdrop(rig)) {
      pass.setBindGroup(0, pipelines.bindings.bind(buffers));
      pass.setPipeline(pipelines.backdrop(format));
      pass.draw(3);
    }
    pass.end();
  }

  /** Records a shadow map's pass, of triangles that were chosen for the same view. */
  encodeDepth(
    encoder: GPUCommandEncoder,
    buffers: Buffers,
    { pipelines, depth, view }: { pipelines: DrawPipelines; depth: GPUTextureView; view: View },
  ): void {
    this.#setView(buffers, view, view);
    const pass = encoder.beginRenderPass({
      label: "shadow",
      colorAttachments: [],
      depthStencilAttachment: cleared(depth, "store"),
    });
    const pipelineOf: PipelineOf = (bundle, form) => pipelines.depthFor(bundle, form);
    this.#drawPatches(pass, buffers, pipelines, pipelineOf, true);
    this.#drawTiers(pass, buffers, pipelines, pipelineOf, true);
    pass.end();
  }

  /** Records a pass that draws the last picture's triangles again, as their patches' numbers. */
  encodeNumbers(
    encoder: GPUCommandEncoder,
    buffers: Buffers,
    { pipelines, target }: Pick<DrawRequest, "pipelines" | "target">,
  ): void {
    const pass = encoder.beginRenderPass({
      label: "numbers",
      colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }],
      depthStencilAttachment: cleared(this.#depthFor(target), "discard"),
    });
    this.#drawPatches(pass, buffers, pipelines, ({ header }) => pipelines.numbersFor(header), true);
    pass.end();
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    this.#surfaces.destroy();
    this.#depth?.texture.destroy();
  }

  /** The triangles are measured from the eye that they were `selectedFor`. */
  #setView(buffers: Buffers, view: View, selectedFor: View): void {
    const eye = vec3d.subtract(view.eye, selectedFor.eye);
    const clipFromWorld = view === selectedFor
      ? view.clipFromWorld
      : mat4d.translate(view.clipFromWorld, vec3d.negate(eye));
    const uniforms = this.#uniforms.set(0, { clipFromWorld, eye });
    this.#device.queue.writeBuffer(buffers.drawing, 0, uniforms.bytes);
  }

  #drawPatches(
    pass: GPURenderPassEncoder,
    buffers: Buffers,
    { bindings }: DrawPipelines,
    pipelineOf: PipelineOf,
    usesIndices: boolean,
  ): void {
    pass.setBindGroup(0, bindings.bind(buffers));
    pass.setBindGroup(1, this.#surfaces.maps(this.scene.atlas, buffers.chunks));
    pass.setVertexBuffer(0, buffers.drawnVertices);
    pass.setIndexBuffer(buffers.drawnIndices, "uint32");
    this.scene.assets.forEach(({ bundle }, i) => {
      const offset = offsetOf("Commands", "draws") + i * sizeOf("DrawCall");
      pass.setPipeline(pipelineOf(bundle, "patches"));
      pass.setBindGroup(2, this.#surfaces.looks[i]);
      // An indexed draw's first four arguments also describe the same triangles without indices.
      if (usesIndices) pass.drawIndexedIndirect(buffers.commands, offset);
      else pass.drawIndirect(buffers.commands, offset);
    });
  }

  /** After the patches, and from fine to coarse: that is from front to back. */
  #drawTiers(
    pass: GPURenderPassEncoder,
    buffers: Buffers,
    { tierBindings }: DrawPipelines,
    pipelineOf: PipelineOf,
    usesIndices: boolean,
  ): void {
    const { assets, batches, streamer } = this.scene, { addresses } = streamer.residency.table;
    const { tierDraws } = buffers, group = tierBindings.bind(buffers);
    pass.setVertexBuffer(0, buffers.storedVertices);
    pass.setIndexBuffer(buffers.storedIndices, "uint32");
    for (const { asset, isMirrored, firstTier } of batches) {
      const { bundle, tiers } = assets[asset];
      pass.setPipeline(pipelineOf(bundle, isMirrored ? "mirrored tier" : "tier"));
      pass.setBindGroup(2, this.#surfaces.looks[asset]);
      for (let tier = tiers.length - 1; tier >= 0; tier--) {
        if (addresses[tiers[tier].id] === NONE) continue;
        const offset = (firstTier + tier) * TIER_DRAW_BYTES;
        pass.setBindGroup(0, group, [offset]);
        if (usesIndices) pass.drawIndexedIndirect(tierDraws, offset);
        else pass.drawIndirect(tierDraws, offset + offsetOf("TierDraw", "vertexCount"));
      }
    }
  }

  #depthFor({ width, height }: GPUTexture): GPUTextureView {
    const old = this.#depth;
    if (old?.texture.width === width && old.texture.height === height) return old.view;
    old?.texture.destroy();
    const texture = this.#device.createTexture({
      label: "depth",
      size: [width, height],
      format: DEPTH_FORMAT,
      usage: GPUTextureUsage.RENDER_ATTACHMENT,
    });
    return (this.#depth = { texture, view: texture.createView() }).view;
  }
}

function cleared(view: GPUTextureView, store: GPUStoreOp): GPURenderPassDepthStencilAttachment {
  return { view, depthClearValue: 0, depthLoadOp: "clear", depthStoreOp: store };
}
