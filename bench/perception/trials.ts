/** What the simplifiers' benchmarks share: the sample scenes, and a result's error in pictures. */
import { join } from "node:path";
import { pictureDistance } from "../../bake/compare/picture_distance.ts";
import type { Image, Mesh } from "../../bake/mesh.ts";
import { simplifyChain } from "../../bake/simplify/chain.ts";
import type { Method } from "../../bake/simplify/simplifier.ts";
import { diskIo } from "../../bake/sources/source.ts";
import type { Camera } from "../../runtime/camera.ts";
import { camerasAround } from "../../viewer/perception/shots.ts";
import {
  boundsOfInstances,
  openSurroundings,
  type Surroundings,
} from "../../viewer/perception/surroundings.ts";
import { writePng } from "../../viewer/picture.ts";
import { gpu } from "../subject.ts";
import { photograph, sideBySide } from "./pictures.ts";

/** Twice that of the pictures that `vmi` works by. */
export const PANEL_SIZE = 512;

export function sampleScene(name: string): Promise<Surroundings> {
  return openSurroundings(join(import.meta.dirname!, `../../scenes/${name}.json`), diskIo);
}

export async function simplified(mesh: Mesh, triangles: number, method: Method): Promise<Mesh> {
  return (await simplifyChain(mesh, [triangles], { method }))[0].mesh;
}

/** Six cameras round a scene, none of them at a corner of the dodecahedron. */
export function judgesOf({ instances, meshes }: Surroundings): Camera[] {
  const directions = [[3, 1, 9], [9, 2, -2], [-2, 1, -9], [-9, -1, 3], [2, 9, 3], [-3, -9, -1]];
  return camerasAround(boundsOfInstances(instances, meshes), directions);
}

/** A scene from some cameras, with other meshes for some of its assets. */
export function photographs(
  scene: Surroundings,
  cameras: Camera[],
  standIns: Record<string, Mesh> = {},
): Promise<Image[]> {
  const meshes = new Map([...scene.meshes, ...Object.entries(standIns)]);
  return Array.fromAsync(
    cameras,
    (camera) => photograph(gpu.device, { ...scene, meshes }, camera, PANEL_SIZE),
  );
}

/** Over all their pixels, where white is 255. */
export async function rmseOf(pictures: Image[], originals: Image[]): Promise<number> {
  return (await pictureDistance(sideBySide(pictures), sideBySide(originals))).rmse;
}

/** Writes rows of panels, which are all of one size. */
export async function writeSheet(folder: string, name: string, rows: Image[][]): Promise<void> {
  const strips = rows.map(sideBySide), { width, height, data: { length } } = strips[0];
  const data = new Uint8Array(length * strips.length);
  for (const [i, strip] of strips.entries()) data.set(strip.data, i * length);
  await writePng(join(folder, `${name}.png`), width, height * strips.length, data);
}
