/** The surface signal of Qu and Meyer 2008: an asset as its scene lights it, drawn into an atlas. */
import { mat4d, vec3d, vec3n } from "wgpu-matrix";
import { withDefaults } from "../../bake/maps/look.ts";
import { luminanceOf } from "../../bake/masking/luminance.ts";
import type { Mesh } from "../../bake/mesh.ts";
import type { Shader } from "../../bake/remesh/signal.ts";
import { type Bounds, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { type View, viewOf } from "../../runtime/camera.ts";
import { LightBindings, type Lit } from "../../runtime/light/light_bindings.ts";
import { Program } from "../../runtime/passes/program.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { batchesOf } from "../reference/batches.ts";
import { Canvas } from "../reference/canvas.ts";
import { Pipelines } from "../reference/pipelines.ts";
import { Resources } from "../reference/resources.ts";
import { UploadedMesh } from "../reference/uploaded_mesh.ts";
import { litAround } from "./close_shadows.ts";
import { AtlasPainter } from "./surface_signal_atlas.ts";
import {
  boundsOfInstances,
  instancesOf,
  type Surroundings,
  worldFromMesh,
} from "./surroundings.ts";

/** The corners of a tetrahedron, so that one of them faces every part. */
const ALL_ROUND = [[1, 1, 1], [-1, 1, -1], [1, -1, -1], [-1, -1, 1]];
/** A surface this rough that is not metal looks much the same from everywhere. */
const MATT = 0.7;
/** How many texels a view is taken to have, which sets how far shadows keep off their casters. */
const VIEW_SIZE = 1024;

/** Lights an asset's first instance, for the scene's viewpoints or else for eyes all round it. */
export function surfaceSignal(device: GPUDevice, scene: Surroundings, asset: string): Shader {
  const [instance] = instancesOf(scene, asset);
  return async function* (unfolded) {
    const box = boundsOfInstances([instance], scene.meshes), views = viewsOf(scene, box);
    const whole = boundsOfInstances(scene.instances, scene.meshes);
    const lit = litAround(scene.rig, box, whole, views[0]);
    using resources = new Resources(device);
    const pipelines = new Pipelines(device, "rgba8unorm", scene.rig);
    const lights = resources.adopt(new LightBindings(device));
    await castShadows(pipelines, lights, lit, scene);

    const painter = new AtlasPainter(resources, pipelines, scene.rig, unfolded);
    const prefilter = new Program(device, "prefilter", SHADERS, ["prefilter"]);
    const meshFromWorld = mat4d.inverse(worldFromMesh(instance, unfolded.mesh));
    const { width, height } = unfolded;
    for (const view of isMatt(unfolded.mesh) ? views.slice(0, 1) : views) {
      const [{ data: placement }] = batchesOf(unfolded.mesh, [instance], view, false);
      const bound = lights.bind({ ...lit, selectedFor: view }, view, prefilter);
      const data = await painter.draw(view, placement, bound);
      const eye = [...vec3d.transformMat4(view.eye, meshFromWorld)] as Vec3;
      yield { ...luminanceOf({ width, height, channels: 4, maxValue: 255, data }), eye };
    }
  };
}

/** Of many viewpoints, a few from all through the list. */
function viewsOf({ viewpoints }: Surroundings, box: Bounds): View[] {
  const target = vec3n.midpoint(box.min, box.max) as Vec3;
  const cameras = viewpoints ?? ALL_ROUND.map((corner) => (
    { position: vec3n.addScaled(target, corner, diagonalOf(box)) as Vec3, target, fov: 35 }
  ));
  const stride = Math.ceil(cameras.length / ALL_ROUND.length);
  return cameras.filter((_, i) => i % stride === 0).map((it) => viewOf(it, VIEW_SIZE, VIEW_SIZE));
}

function isMatt({ materials }: Mesh): boolean {
  return materials.map(withDefaults).every((it) =>
    it.isUnlit || it.roughness >= MATT && it.metalness === 0 && !it.roughnessMap
  );
}

/** One mesh at a time is on the GPU. */
async function castShadows(
  pipelines: Pipelines,
  lights: LightBindings,
  lit: Lit,
  { instances, meshes }: Surroundings,
): Promise<void> {
  using resources = new Resources(pipelines.device);
  const canvases = lit.shadows.flat().map(({ view, layer }) => {
    const depth = lights.shadowMapsFor(lit).createView({ dimension: "2d", baseArrayLayer: layer });
    return new Canvas(resources, pipelines, view, depth);
  });
  if (canvases.length === 0) return;
  const style = { purpose: "shadow", twoSided: true } as const;
  for (const canvas of canvases) canvas.submit();
  for (const [asset, copies] of Map.groupBy(instances, ({ asset }) => asset)) {
    using uploads = new Resources(pipelines.device);
    const mesh = meshes.get(asset)!,
      uploaded = new UploadedMesh(uploads, pipelines, mesh, "shadow");
    for (const canvas of canvases) {
      for (const batch of batchesOf(mesh, copies, canvas.view, true)) {
        await canvas.draw((pass) => uploaded.record(pass, batch, style), batch.data);
      }
    }
  }
}
