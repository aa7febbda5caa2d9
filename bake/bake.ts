/** A mesh to a bundle: patches, then levels and their errors beside the maps, then pages. */
import type { Base } from "../bundle/base_page.ts";
import type { Header } from "../bundle/header.ts";
import { sideVertex } from "../bundle/level.ts";
import { triangleCount } from "../bundle/pattern.ts";
import type { Vec3 } from "../bundle/vector.ts";
import { ladderFor, SMALL_MESH } from "./layout.ts";
import { hasFactor, levelAt } from "./levels/level_store.ts";
import { recipeFor } from "./levels/recipe.ts";
import { type Leveled, makeLevels } from "./make_levels.ts";
import { splitLargeFaces } from "./maps/large_faces.ts";
import { LOOKS_OF } from "./maps/look_digests.ts";
import { asPending, type Mesh, type PendingMesh } from "./mesh.ts";
import { type BakeOptions, type BakeSettings, settingsOf } from "./options.ts";
import { type EarlierPages, storePages } from "./pages.ts";
import { patchCount, pieceTriangles } from "./patching/patched_surface.ts";
import { prepare, type Prepared } from "./prepare.ts";
import { welded } from "./sources/weld.ts";
import { isTwoSided } from "./two_sided.ts";
import { type Report, stageReporter } from "./workers/progress.ts";
import { WorkerPool } from "./workers/worker_pool.ts";
import { bytesOf, type Contents, type Workpiece } from "./workpiece.ts";

/** Each stage's rough share of the time. */
const STAGES = { patches: 0.2, levels: 0.5, errors: 0.1, maps: 0.15, pages: 0.05 };

/** The bytes of a bundle of `mesh`. `name` is for messages. */
export function bakeMesh(mesh: Mesh, name: string, options: BakeOptions): Promise<Uint8Array> {
  return bakeOpened(() => asPending(mesh), name, options);
}

/** `bakeMesh` of the mesh that `open` reads. The first worker starts meanwhile. */
export async function bakeOpened(
  open: () => PendingMesh | Promise<PendingMesh>,
  name: string,
  options: BakeOptions,
): Promise<Uint8Array> {
  const settings = settingsOf(options);
  using pool = startPool(options.threads);
  return bytesOf(await bakeAfresh(await open(), name, settings, pool, options.onProgress));
}

/** A pool for baking, whose first worker is starting already. */
export function startPool(threads?: number): WorkerPool {
  const pool = WorkerPool.start(threads, import.meta.url);
  pool.warmUp(1);
  return pool;
}

/** A whole bake. It depends on nothing but the mesh and the settings. */
export async function bakeAfresh(
  given: PendingMesh,
  name: string,
  settings: BakeSettings,
  pool: WorkerPool,
  onProgress?: BakeOptions["onProgress"],
): Promise<Workpiece> {
  const report = stageReporter(STAGES, onProgress);
  // Patching a small mesh is too quick to be worth starting before its pictures are known.
  const split = given.shape.indices.length <= 3 * SMALL_MESH &&
    splitLargeFaces(await given.complete());
  const pending = split && split.added > 0 ? asPending(split.mesh) : given;
  const prepared = await prepare(pending, name, settings, pool, report);
  if (split) prepared.surface.sourceTriangleCount -= split.added;
  const { mesh, surface } = prepared, ladder = ladderFor(surface, settings);
  const [leveled, looks] = await Promise.all([
    makeLevels(prepared, ladder, recipeFor(settings), pool, report),
    pool.run(LOOKS_OF, { mesh, surface }),
  ]);
  const contents = await contentsOf(prepared, leveled, pool, report("pages"));
  const source = { origin: mesh.origin, welded: welded(pending.shape), looks };
  return { ...leveled, ...contents, ...source, surface, settings, maps: await prepared.maps };
}

/** A bundle's header and pages. */
export async function contentsOf(
  prepared: Prepared,
  leveled: Leveled,
  pool: WorkerPool,
  report: Report,
  earlier?: EarlierPages,
): Promise<Contents> {
  const { mesh, surface, bounds, extremes, mapPages, tierPages } = prepared;
  const { grid, store, errors } = leveled;
  const maps = await prepared.maps;

  const placed = (point: Vec3): Vec3 => point.map((x, axis) => x + mesh.origin[axis]) as Vec3;
  const header = {
    sourceTriangles: surface.sourceTriangleCount,
    patches: patchCount(surface),
    layout: store.layout,
    twoSided: isTwoSided(mesh, surface),
    grid: { origin: placed(grid.center), step: grid.step },
    bounds: { min: placed(bounds.min), max: placed(bounds.max) },
    extremes,
    ...maps.look,
    levels: summarize(leveled),
  };
  const base: Base = {
    twins: surface.twins,
    corners: cornersOf(leveled),
    radii: errors.radii,
    levelCounts: store.levelCounts,
    topResolutions: maps.topResolutions,
    spans: maps.spans.map((span) => span / grid.step),
  };
  const parts = { base, leveled, mapPages, tierPages };
  return { header, pages: await storePages(parts, header.levels, pool, report, earlier) };
}

function cornersOf(leveled: Leveled): Int32Array {
  const corners = new Int32Array(9 * patchCount(leveled.surface));
  for (let patch = 0; 9 * patch < corners.length; patch++) {
    const level = levelAt(leveled, patch, 0);
    for (let side = 0; side < 3; side++) {
      const at = 3 * sideVertex(level, side, 0);
      corners.set(level.positions.subarray(at, at + 3), 9 * patch + 3 * side);
    }
  }
  return corners;
}

/** The whole model at each level. A patch that has fewer levels counts with its last. */
function summarize({ surface, grid, store, errors }: Leveled): Header["levels"] {
  return store.factors.map((factor, index) => {
    const row = { factor, triangles: 0, meanError: 0, maxError: 0 };
    store.levelCounts.forEach((count, patch) => {
      const number = store.firstLevel[patch] + Math.min(index, count - 1);
      row.triangles += hasFactor(store, patch, index)
        ? triangleCount(factor)
        : pieceTriangles(surface, patch);
      row.meanError += errors.means[number] * grid.step / store.levelCounts.length;
      row.maxError = Math.max(row.maxError, errors.maxima[number] * grid.step);
    });
    return row;
  });
}
