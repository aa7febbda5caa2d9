/** Holds an open scene against its sources: their picture, and a frame's distance from them. */
import type { Mesh } from "../bake/mesh.ts";
import { loadMesh } from "../bake/sources/load_mesh.ts";
import { defaultMaterial } from "../bake/sources/material.ts";
import { withSmoothNormals } from "../bake/sources/normals.ts";
import type { SourceIo } from "../bake/sources/source.ts";
import type { Bundle } from "../bundle/bundle.ts";
import type { DrawnMesh, DrawnPatch } from "../runtime/drawn_mesh.ts";
import { cameraOf } from "../runtime/scene/default_camera.ts";
import { sceneBounds } from "../runtime/scene/scene.ts";
import { weightOf } from "../runtime/weights.ts";
import type { OpenScene } from "./load/open_scene.ts";
import type { Recipe } from "./load/orders.ts";
import { drawReference, type ReferenceFigures, type ReferenceOptions } from "./reference.ts";
import { tiersErrorPx } from "./verify/frame_error.ts";
import { maxErrorPx } from "./verify/max_error.ts";
import { joined, piecesOfBundle, piecesOfMesh } from "./verify/source_pieces.ts";

/** Draws the source meshes, through the camera that the scene is drawn with. */
export async function drawSources(
  device: GPUDevice,
  target: GPUTexture,
  scene: OpenScene,
  { shading, cull, tolerancePx }: Omit<ReferenceOptions, "twoSided"> & { tolerancePx: number },
  io: SourceIo,
): Promise<ReferenceFigures> {
  const meshes = await byAsset(scene, (bundle, recipe) => {
    if (recipe) return readAgain(recipe, io);
    const without = shading === "full" ? ", without its maps" : "";
    io.warn(`${bundle.name} has no source, so its finest level stands in for it${without}.`);
    return meshOfBundle(bundle);
  });
  const camera = cameraOf(scene, target.width / target.height);
  const twoSided = (asset: string, isShadow: boolean): boolean => {
    const bundle = scene.assets.get(asset)!;
    return isShadow ? bundle.shadesFromBehind : bundle.header.twoSided;
  };
  const light = scene.rig && { rig: scene.rig, bounds: sceneBounds(scene), tolerancePx };
  const reference = { meshes, instances: scene.instances, light };
  return await drawReference(device, target, reference, camera, { shading, cull, twoSided });
}

/** A frame's real errors, outside saturated patches. */
export interface Errors {
  /** The most pixels between a point and its source. */
  maxErrorPx: number;
  /** In a scene with weights: the same, with each patch's error divided by its weight. */
  maxWeightedErrorPx?: number;
}

/** The weights are the scene's, and not what the GPU says that it used. */
export async function measureErrors(
  drawn: DrawnMesh,
  scene: OpenScene,
  io: SourceIo,
): Promise<Errors> {
  const pieces = await byAsset(scene, async (bundle, recipe) => {
    if (!recipe) return await piecesOfBundle(bundle);
    return await piecesOfMesh(await readAgain(recipe, io), recipe.settings);
  });
  // Tiers have no weights, so their error counts in both figures.
  const { assets, weights } = scene, ofTiers = await tiersErrorPx(drawn, pieces);
  const errors = { maxErrorPx: Math.max(maxErrorPx(drawn, pieces), ofTiers) };
  if (!weights) return errors;
  const weigh = ({ instance, patch }: DrawnPatch): number =>
    weightOf(instance, patch, weights.get(assets.get(instance.asset)!));
  return { ...errors, maxWeightedErrorPx: Math.max(maxErrorPx(drawn, pieces, weigh), ofTiers) };
}

/** Makes one value for each bundle, and files it under every asset that shares that bundle. */
async function byAsset<T>(
  { assets, recipes }: OpenScene,
  make: (bundle: Bundle, recipe?: Recipe) => Promise<T>,
): Promise<Map<string, T>> {
  const made = new Map<Bundle, T>();
  for (const bundle of new Set(assets.values())) {
    made.set(bundle, await make(bundle, recipes.get(bundle)));
  }
  return new Map([...assets].map(([name, bundle]) => [name, made.get(bundle)!]));
}

/** The source's warnings were given when the scene was opened. */
function readAgain({ source }: Recipe, { read }: SourceIo): Promise<Mesh> {
  return loadMesh(source, { read, warn() {} });
}

async function meshOfBundle(bundle: Bundle): Promise<Mesh> {
  const { origin, positions, indices } = joined(await piecesOfBundle(bundle));
  const color = bundle.header.color ?? defaultMaterial(false).color;
  return withSmoothNormals({ origin, positions, indices, materials: [{ color }] });
}
