/** What decides how a mesh is seen: the scene's other source meshes, its light and its cameras. */
import { mat4d, vec3d } from "wgpu-matrix";
import { boundsOf } from "../../bake/bounds.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import type { SourceIo } from "../../bake/sources/source.ts";
import { InputError } from "../../bundle/input_error.ts";
import { type Bounds, cornersOf, type Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { DEFAULT_RIG, type Rig } from "../../runtime/light/rig.ts";
import { layOut } from "../../runtime/scene/placement.ts";
import { toWorld } from "../../runtime/scene/scene.ts";
import { suggest } from "../../runtime/scene/suggest.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { isBundle, planScene } from "../load/plan_scene.ts";

/** A scene, unbaked. */
export interface Surroundings {
  /** Stands for it in errors. */
  name: string;
  /** The name of every asset, whether or not an instance uses it. */
  assets: string[];
  /** By asset, for those that some instance uses. */
  meshes: Map<string, Mesh>;
  instances: Instance[];
  rig: Rig;
  /** The only places that it is seen from. */
  viewpoints?: Camera[];
}

/**
 * Reads a scene and its source meshes. `subjects` names the assets that the caller will work on, so
 * that a wrong name is found before any mesh is read. A mesh given there stands in for the asset's.
 */
export async function openSurroundings(
  location: string,
  io: SourceIo,
  subjects: Map<string, Mesh | undefined> = new Map(),
): Promise<Surroundings> {
  const { assets, instances, rig = DEFAULT_RIG, viewpoints } = await planScene(location, io);
  const name = withoutPassword(location), meshes = new Map<string, Mesh>();
  const surroundings = { name, assets: [...assets.keys()], meshes, instances, rig, viewpoints };
  for (const [asset, standIn] of subjects) {
    instancesOf(surroundings, asset);
    if (standIn) meshes.set(asset, standIn);
  }

  const used = new Set(instances.map(({ asset }) => asset));
  const unread = [...assets].filter(([asset]) => used.has(asset) && !meshes.has(asset));
  for (const [asset, { source }] of unread) {
    if (!isBundle(source)) continue;
    throw new InputError(
      `Cannot use ${name}: asset "${asset}" is the bundle ${withoutPassword(source.source)}, ` +
        "which has no source mesh; name the file that it was baked from",
    );
  }
  const bySource = new Map<string, Mesh>();
  for (const [asset, { source }] of unread) {
    const key = JSON.stringify(Object.entries(source).sort());
    if (!bySource.has(key)) bySource.set(key, await loadMesh(source, io));
    meshes.set(asset, bySource.get(key)!);
  }
  return surroundings;
}

/** One mesh where its file puts it, in the default light. Its asset is called `name`. */
export function loneSurroundings(name: string, mesh: Mesh): Surroundings {
  const meshes = new Map([[name, mesh]]);
  return { name, assets: [name], meshes, instances: layOut({ asset: name }), rig: DEFAULT_RIG };
}

/** An asset's instances: at least one, or else an `InputError`. */
export function instancesOf({ name, assets, instances }: Surroundings, asset: string): Instance[] {
  if (!assets.includes(asset)) {
    throw new InputError(
      `Cannot use ${name}: it has no asset "${asset}"; ${suggest(asset, assets)}`,
    );
  }
  const own = instances.filter((instance) => instance.asset === asset);
  if (own.length > 0) return own;
  throw new InputError(`Cannot use ${name}: asset "${asset}" has no instance, so it is never seen`);
}

/** The column-major 4x4 matrix from a mesh's `positions` to the world, its origin included. */
export function worldFromMesh(instance: Instance, { origin }: Pick<Mesh, "origin">): Float64Array {
  const linear = mat4d.scale(mat4d.fromQuat(instance.rotation), instance.scale);
  return mat4d.setTranslation(linear, toWorld(instance, origin));
}

/** A box in the world round some instances. */
export function boundsOfInstances(instances: Instance[], meshes: Map<string, Mesh>): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity], max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const [asset, copies] of Map.groupBy(instances, ({ asset }) => asset)) {
    const { origin, positions, indices } = meshes.get(asset)!;
    for (const corner of cornersOf(boundsOf(positions, indices))) {
      const point = [...vec3d.add(corner, origin)] as Vec3;
      for (const instance of copies) {
        toWorld(instance, point).forEach((value, axis) => {
          min[axis] = Math.min(min[axis], value);
          max[axis] = Math.max(max[axis], value);
        });
      }
    }
  }
  return { min, max };
}
