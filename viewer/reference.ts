// The ground truth: every triangle of the source meshes, with their own uvs and materials. It
// shares only the camera and the lights with the runtime, so that it can be the runtime's judge.

import type { Mesh } from "../bake/mesh.ts";
import { BACKGROUND } from "../runtime/background.ts";
import { type Camera, viewOf } from "../runtime/camera.ts";
import type { Instance } from "../runtime/instance.ts";
import { uploadMaterials } from "./reference/materials.ts";
import { uploadParts } from "./reference/parts.ts";
import { DEPTH_FORMAT } from "../runtime/passes/draw_pipelines.ts";
import { Pipelines } from "./reference/pipelines.ts";
import { batchesOf, MAX_BATCH_INSTANCES, PLACEMENT_FLOATS } from "./reference/batches.ts";
import { Resources } from "./reference/resources.ts";

/** Source meshes by asset name, and where they stand. */
export interface ReferenceScene {
  meshes: Map<string, Mesh>;
  instances: Instance[];
}

/** How the reference is drawn. */
export interface ReferenceOptions {
  shading: "full" | "plain";
  /** Whether to skip instances outside the view. */
  cull: boolean;
  /** Whether an asset's back faces show. */
  twoSided: (asset: string) => boolean;
}

/** What a reference frame cost. */
export interface ReferenceFigures {
  /** Triangles sent to the GPU, including those that face away. */
  triangles: number;
  /** The geometry and maps of the meshes that were drawn. */
  residentBytes: number;
}

/** Draws one frame into `target`, waits for it, and frees all that it uploaded. */
export async function drawReference(
  device: GPUDevice,
  target: GPUTexture,
  scene: ReferenceScene,
  camera: Camera,
  options: ReferenceOptions,
): Promise<ReferenceFigures> {
  const view = viewOf(camera, target.width, target.height);
  const pipelines = new Pipelines(device, target.format, options.shading);
  using frame = new Resources(device);
  const depth = frame.texture({
    label: "reference depth",
    size: [target.width, target.height],
    format: DEPTH_FORMAT,
    usage: GPUTextureUsage.RENDER_ATTACHMENT,
  });
  const placements = frame.buffer(
    "reference placements",
    new Float32Array(MAX_BATCH_INSTANCES * PLACEMENT_FLOATS),
    GPUBufferUsage.STORAGE,
  );
  const clipFromWorld = frame.buffer("reference view", view.clipFromWorld, GPUBufferUsage.UNIFORM);
  const frameGroup = device.createBindGroup({
    label: "reference frame",
    layout: pipelines.frameLayout,
    entries: [clipFromWorld, placements].map((buffer, binding) => ({
      binding,
      resource: { buffer },
    })),
  });

  const figures = { triangles: 0, residentBytes: 0 };
  await submitPass(device, target, depth, "clear");
  for (const [asset, instances] of Map.groupBy(scene.instances, ({ asset }) => asset)) {
    const mesh = scene.meshes.get(asset);
    if (!mesh) throw new Error(`Cannot draw the reference: asset "${asset}" has no mesh`);
    const batches = batchesOf(mesh, instances, view, options.cull);
    if (batches.length === 0) continue;

    using uploads = new Resources(device);
    const shown = options.shading === "full" ? mesh : withoutLooks(mesh);
    const parts = uploadParts(uploads, shown);
    const materials = uploadMaterials(uploads, shown, pipelines.materialLayout);
    const twoSided = options.twoSided(asset);
    figures.residentBytes += uploads.bytes;

    for (const { mirrored, count, data } of batches) {
      device.queue.writeBuffer(placements, 0, data);
      await submitPass(device, target, depth, "load", (pass) => {
        pass.setBindGroup(0, frameGroup);
        for (const part of parts) {
          const { group, hasNormalMap } = materials[part.material];
          pass.setPipeline(pipelines.get(part.layouts, { mirrored, twoSided, hasNormalMap }));
          pass.setBindGroup(1, group);
          part.attributes.forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
          pass.setIndexBuffer(part.indices, "uint32");
          pass.drawIndexed(3 * part.triangles, count);
          figures.triangles += part.triangles * count;
        }
      });
    }
  }
  return figures;
}

/** All that plain shading reads of a mesh. */
function withoutLooks({ origin, positions, normals, indices }: Mesh): Mesh {
  return { origin, positions, normals, indices, materials: [{ color: [1, 1, 1] }] };
}

/** Runs one pass to its end, so that work never piles up into what a driver takes for a hang. */
async function submitPass(
  device: GPUDevice,
  target: GPUTexture,
  depth: GPUTexture,
  loadOp: GPULoadOp,
  draw?: (pass: GPURenderPassEncoder) => void,
): Promise<void> {
  const encoder = device.createCommandEncoder({ label: "reference" });
  const pass = encoder.beginRenderPass({
    label: "reference",
    colorAttachments: [
      { view: target.createView(), clearValue: BACKGROUND, loadOp, storeOp: "store" },
    ],
    depthStencilAttachment: {
      view: depth.createView(),
      depthClearValue: 0,
      depthLoadOp: loadOp,
      depthStoreOp: "store",
    },
  });
  draw?.(pass);
  pass.end();
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
}
