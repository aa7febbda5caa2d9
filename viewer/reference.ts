// The ground truth: every triangle of the source meshes, with their own uvs and materials. It
// shares only the camera and the lights with the runtime, so that it can be the runtime's judge.

import type { Mesh } from "../bake/mesh.ts";
import type { Bounds } from "../bundle/vector.ts";
import { type Camera, DEPTH_FORMAT, viewOf } from "../runtime/camera.ts";
import type { Instance } from "../runtime/instance.ts";
import { LightBindings, litFor } from "../runtime/light/light_bindings.ts";
import { DEFAULT_RIG, hasBackdrop, type Rig } from "../runtime/light/rig.ts";
import { Program } from "../runtime/passes/program.ts";
import { SHADERS } from "../runtime/shaders.ts";
import { batchesOf } from "./reference/batches.ts";
import { Canvas } from "./reference/canvas.ts";
import { uploadMaterials } from "./reference/materials.ts";
import { Pipelines, type Purpose } from "./reference/pipelines.ts";
import { Resources } from "./reference/resources.ts";
import { UploadedMesh } from "./reference/uploaded_mesh.ts";

/** Source meshes by asset name, and where they stand. */
export interface ReferenceScene {
  meshes: Map<string, Mesh>;
  instances: Instance[];
  /** Default: `DEFAULT_RIG`. */
  light?: {
    rig: Rig;
    /** These two lay out the shadows, and soften their edges, as they do for the runtime. */
    bounds: Bounds;
    tolerancePx: number;
  };
}

/** How the reference is drawn. */
export interface ReferenceOptions {
  shading: "full" | "plain";
  /** Whether to skip instances outside the view. */
  cull: boolean;
  /** Whether an asset's back faces show, where its materials let them; or cast a shadow. */
  twoSided: (asset: string, isShadow: boolean) => boolean;
}

/** What a reference frame cost. */
export interface ReferenceFigures {
  /** Triangles sent to the GPU, including those that face away. */
  triangles: number;
  shadowTriangles: number;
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
  const light = options.shading === "full" ? scene.light : undefined;
  const { rig = DEFAULT_RIG, tolerancePx = 0 } = light ?? {};
  const lit = litFor(rig, () => light!.bounds, { view, size: target, tolerancePx });
  const pipelines = new Pipelines(device, target.format, rig);
  using frame = new Resources(device);
  const lights = frame.adopt(new LightBindings(device));

  const shadowMaps = lights.shadowMapsFor(lit);
  const shadows = lit.shadows.flat().map(({ view, layer }) => {
    const depth = shadowMaps.createView({ dimension: "2d", baseArrayLayer: layer });
    return new Canvas(frame, pipelines, view, depth);
  });
  const cast = await drawMeshes(shadows, scene, pipelines, { ...options, purpose: "shadow" });

  const depth = frame.texture({
    label: "reference depth",
    size: [target.width, target.height],
    format: DEPTH_FORMAT,
    usage: GPUTextureUsage.RENDER_ATTACHMENT,
  });
  const picture = new Canvas(frame, pipelines, view, depth.createView(), {
    color: target.createView(),
    lights: lights.bind(lit, view, new Program(device, "prefilter", SHADERS, ["prefilter"])),
  });
  const purpose = options.shading;
  const figures = await drawMeshes([picture], scene, pipelines, { ...options, purpose });
  if (hasBackdrop(rig)) {
    await picture.draw((pass) => {
      pass.setPipeline(pipelines.backdrop());
      pass.setBindGroup(2, uploadMaterials(frame, [{ color: [1, 1, 1] }], pipelines)[0].group);
      pass.draw(3);
    });
  }
  return { ...figures, shadowTriangles: cast.triangles };
}

/** One mesh at a time is on the GPU. */
async function drawMeshes(
  canvases: Canvas[],
  { meshes, instances }: ReferenceScene,
  pipelines: Pipelines,
  { purpose, cull, twoSided }: Omit<ReferenceOptions, "shading"> & { purpose: Purpose },
): Promise<Omit<ReferenceFigures, "shadowTriangles">> {
  const figures = { triangles: 0, residentBytes: 0 };
  for (const canvas of canvases) await canvas.draw();
  for (const [asset, copies] of Map.groupBy(instances, ({ asset }) => asset)) {
    const mesh = meshes.get(asset);
    if (!mesh) throw new Error(`Cannot draw the reference: asset "${asset}" has no mesh`);
    const work = canvases.flatMap((canvas) =>
      batchesOf(mesh, copies, canvas.view, cull).map((batch) => ({ canvas, ...batch }))
    );
    if (work.length === 0) continue;

    using uploads = new Resources(pipelines.device);
    const uploaded = new UploadedMesh(uploads, pipelines, mesh, purpose);
    const style = { purpose, twoSided: twoSided(asset, purpose === "shadow") };
    figures.residentBytes += uploads.bytes;
    for (const { canvas, ...batch } of work) {
      await canvas.draw((pass) => uploaded.record(pass, batch, style), batch.data);
      figures.triangles += mesh.indices.length / 3 * batch.count;
    }
  }
  return figures;
}
