// Lit scenes, drawn by the runtime and by the reference.

import type { Image, Material, Mesh, Texture } from "../../bake/mesh.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { DEFAULT_RIG, type Environment, type Light, type Rig } from "../../runtime/light/rig.ts";
import { type Scene, sceneBounds } from "../../runtime/scene/scene.ts";
import { readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";
import { type Asset, device, placed, Stage, target } from "../runtime/stage.ts";

/** The square's height just fills the picture. */
export const HEAD_ON: Camera = { position: [0, 0, 1], target: [0, 0, 0], fov: 90 };
export const BACKGROUND = [22, 26, 34];

/** A square from -1 to 1 that faces +z, with (0, 0) of its uvs at the top left. */
export function square(material: Partial<Material> = {}, changes: Partial<Mesh> = {}): Mesh {
  return {
    origin: [0, 0, 0],
    positions: Float32Array.of(-1, 1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvs: Float32Array.of(0, 0, 0, 1, 1, 1, 1, 0),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
    materials: [{ color: [1, 1, 1], ...material }],
    ...changes,
  };
}

/** A picture whose left and right quarters have these RGBA bytes. */
export function halves(left: number[], right: number[], more: Partial<Texture> = {}): Texture {
  const image: Image = { width: 2, height: 1, data: Uint8Array.of(...left, ...right) };
  return { image, wrapU: "clamp-to-edge", wrapV: "clamp-to-edge", ...more };
}

/** These lights, and by default no other. */
export function rigOf(lights: Light[], environment: Partial<Environment> = { intensity: 0 }): Rig {
  return { lights, environment: { ...DEFAULT_RIG.environment, ...environment } };
}

/** The RGB of the pixel that shows (x, y, 0) from `HEAD_ON`. */
export function seenAt(pixels: Uint8Array, x: number, y = 0): number[] {
  const { width, height } = target;
  const at = Math.floor(height / 2 * (1 - y)) * width + Math.floor(width / 2 + x * height / 2);
  return [...pixels.subarray(4 * at, 4 * at + 3)];
}

export function isNear(actual: number[], expected: number[], slack = 2): boolean {
  return actual.every((value, c) => Math.abs(value - expected[c]) <= slack);
}

export function sceneOf(assets: Record<string, Asset>, instances: Instance[], rig: Rig): Scene {
  const bundles = Object.entries(assets).map(([name, { bundle }]) => [name, bundle] as const);
  return { assets: new Map(bundles), instances, rig, tolerancePx: 1 };
}

export async function litStage(
  assets: Record<string, Asset>,
  rig: Rig,
  instances: Instance[] = Object.keys(assets).map((name) => placed(name)),
): Promise<Stage> {
  const stage = await Stage.of(assets, instances);
  stage.renderer.rearrange(sceneOf(assets, instances, rig));
  return stage;
}

/** The runtime's picture, then the reference's. */
export async function bothPictures(
  assets: Record<string, Asset>,
  rig: Rig,
  { camera = HEAD_ON, instances = Object.keys(assets).map((name) => placed(name)) } = {},
): Promise<Uint8Array[]> {
  using stage = await litStage(assets, rig, instances);
  const drawn = await stage.pixels({ camera, shading: "full" });
  const meshes = new Map(Object.entries(assets).map(([name, { mesh }]) => [name, mesh]));
  const light = { rig, bounds: sceneBounds(sceneOf(assets, instances, rig)), tolerancePx: 1 };
  await drawReference(device, target, { meshes, instances, light }, camera, {
    shading: "full",
    cull: true,
    twoSided: (name, isShadow) =>
      isShadow ? assets[name].bundle.shadesFromBehind : assets[name].bundle.header.twoSided,
  });
  return [drawn, await readPixels(device, target)];
}
