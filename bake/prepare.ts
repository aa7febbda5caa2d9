/** The part of a bake that does not depend on how its levels are made: patches, maps and tiers. */
import type { StoredPage } from "../bundle/container.ts";
import { MAX_PATCHES } from "../bundle/header.ts";
import { InputError } from "../bundle/input_error.ts";
import type { Bounds, Vec3 } from "../bundle/vector.ts";
import { boundsOf } from "./bounds.ts";
import { extremesOf } from "./extremes.ts";
import { patchOptionsFor } from "./layout.ts";
import { bakeMaps, type MapPlan, planMaps } from "./maps/bake_maps.ts";
import { withSmallerPictures } from "./maps/shrink_pictures.ts";
import type { Mesh, PendingMesh, Shape } from "./mesh.ts";
import { type BakeSettings, EFFORT } from "./options.ts";
import type { Patching, PatchOptions } from "./patching/patch_mesh.ts";
import { patchOnPool } from "./patching/patch_on_pool.ts";
import { patchCount } from "./patching/patched_surface.ts";
import { windingMatters } from "./patching/winding.ts";
import { bakeTiers, type TierPage } from "./tiers/bake_tiers.ts";
import type { Report } from "./workers/progress.ts";
import { share } from "./workers/share.ts";
import type { WorkerPool } from "./workers/worker_pool.ts";

/** A patched mesh, in shared memory. Any number of bundles can be made from it. */
export interface Prepared {
  mesh: Mesh;
  surface: Patching;
  bounds: Bounds;
  extremes: Vec3[];
  /** The maps are still on the pool, where they fill the gaps that levels leave. */
  maps: Promise<MapPlan>;
  mapPages: Promise<StoredPage[]>;
  tierPages: Promise<TierPage[]>;
}

/** Patches a mesh while completing it, and starts its maps. `name` is for messages. */
export async function prepare(
  pending: PendingMesh,
  name: string,
  settings: BakeSettings,
  pool: WorkerPool,
  report: (stage: "patches" | "maps") => Report,
): Promise<Prepared> {
  const patching = awaitedLater(patch(pending.shape, name, settings, pool, report("patches")));
  let tierPages = awaitedLater(bakeTiers(pending.shape, settings, pool));
  const mesh = share(withSmallerPictures(await pending.complete()));
  const bounds = boundsOf(mesh.positions, mesh.indices);
  const extremes = extremesOf(mesh.positions, mesh.indices, bounds);
  pool.warmUp();

  let surface = await patching;
  // Patching did not wait for the materials, and they may forbid what it did.
  if (surface.hadMixedWinding && surface.keptWinding !== windingMatters(mesh)) {
    const shape = { ...pending.shape, materials: mesh.materials };
    tierPages = awaitedLater(bakeTiers(shape, settings, pool));
    surface = await patch(shape, name, settings, pool, () => {});
  }
  const maps = startMaps(mesh, surface, settings, pool, report);
  return { mesh, surface, bounds, extremes, tierPages, ...maps };
}

/** Sets the pool to work on all of a surface's maps. */
export function startMaps(
  mesh: Mesh,
  surface: Patching,
  { quality }: BakeSettings,
  pool: WorkerPool,
  report: (stage: "maps") => Report,
): Pick<Prepared, "maps" | "mapPages"> {
  const maps = planMaps(mesh, surface, EFFORT[quality].mapDensity, pool);
  const mapPages = maps.then((plan) => bakeMaps(mesh, surface, plan, pool, report("maps")));
  return { maps, mapPages: awaitedLater(mapPages) };
}

/** How a bake with these settings patches a shape, or a mesh whose materials are known. */
export function patchingOptions(
  shape: Shape & Partial<Mesh>,
  settings: BakeSettings,
): PatchOptions {
  const effort = EFFORT[settings.quality].patching, keepsWinding = windingMatters(shape);
  return { ...patchOptionsFor(shape.indices.length / 3, settings), effort, keepsWinding };
}

async function patch(
  shape: Shape,
  name: string,
  settings: BakeSettings,
  pool: WorkerPool,
  report: Report,
): Promise<Patching> {
  const options = patchingOptions(shape, settings);
  const surface = await patchOnPool(shape, options, pool, report).catch((error) => {
    throw error instanceof InputError
      ? new InputError(`Cannot bake ${name}: ${error.message}`)
      : error;
  });
  const patches = patchCount(surface);
  if (patches <= MAX_PATCHES) return surface;
  throw new InputError(
    `Cannot bake ${name}: its separate parts and holes need ${patches} patches, and a bundle ` +
      `holds ${MAX_PATCHES}. Weld its vertices or remove its smallest parts`,
  );
}

/** A failure is then told where it is awaited, or not at all if another ends the bake first. */
export function awaitedLater<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  return work;
}
