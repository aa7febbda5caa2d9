/** How well the look of a mesh, in its scene, hides errors at each vertex (Qu and Meyer 2008). */
import { luminanceOf } from "../../bake/masking/luminance.ts";
import { maskingMap, type MaskingMethod } from "../../bake/masking/masking_map.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { Probe } from "./probe.ts";
import { ORBIT_CAMERAS, shotsAround, shotsFrom, someOf } from "./shots.ts";
import { Studio } from "./studio.ts";
import {
  boundsOfInstances,
  instancesOf,
  type Surroundings,
  worldFromMesh,
} from "./surroundings.ts";
import { Tally, UNSEEN } from "./tally.ts";

export { UNSEEN };

export interface ImportanceOptions {
  /** Default: "sarnoff". */
  method?: MaskingMethod;
  /**
   * The pixels across the mesh's bounding sphere, from each camera round it. Viewpoints share as
   * many pixels as those cameras would have. Default: 448.
   */
  size?: number;
  onProgress?: (fraction: number) => void;
}

/** Importance for a masking of 1. It puts the weights of plain and patterned some 4 times apart. */
const GAIN = 1.5;
/** Not 0, so that what the cameras missed stays a fair surface, and no collapse is free. */
const LEAST_WEIGHT = 0.02;

/**
 * For each vertex of `mesh`, which stands in for the asset's own, how much masking the cameras see
 * there: under 1 on a plain surface, 2 to 3 under a bold pattern, or `UNSEEN`. The scale is one
 * for every mesh, and vertices at one position have one value.
 */
export async function maskingImportance(
  device: GPUDevice,
  surroundings: Surroundings,
  asset: string,
  mesh: Mesh,
  { method, size = 448, onProgress }: ImportanceOptions = {},
): Promise<Float32Array> {
  const instances = instancesOf(surroundings, asset), { viewpoints } = surroundings;
  const meshes = new Map(surroundings.meshes).set(asset, mesh), tally = new Tally(mesh);
  using studio = new Studio(device, { ...surroundings, meshes }, asset);
  const sittings = viewpoints ? [instances] : someOf(instances).map((instance) => [instance]);
  for (const [index, subjects] of sittings.entries()) {
    const box = boundsOfInstances(subjects, meshes);
    const shots = viewpoints
      ? shotsFrom(viewpoints, box, ORBIT_CAMERAS * size * size)
      : shotsAround(box, size);
    let done = 0;
    for await (const snapshot of studio.snapshots(subjects, shots)) {
      const picture = luminanceOf({ ...snapshot, channels: 4, maxValue: 255, data: snapshot.rgba });
      const map = await maskingMap(picture, method);
      for (const one of subjects) tally.add(new Probe(snapshot, map, worldFromMesh(one, mesh)));
      onProgress?.((index + ++done / shots.length) / sittings.length);
    }
  }
  return tally.masking().map((mean) => GAIN * mean);
}

/** Equation 4: what each vertex's quadric is multiplied by, from 0.02 up to 1. */
export function quadricWeights(importance: Float32Array): Float32Array {
  return importance.map((value) => Math.max(1 / (1 + value * value), LEAST_WEIGHT));
}
