/** Bakes again only what an edit has touched. docs/live.md says what that is, and why it is enough. */
import { contentsOf } from "../bake.ts";
import { extremesOf } from "../extremes.ts";
import { ladderFor } from "../layout.ts";
import { rebuildLevels } from "../levels/build_levels.ts";
import { setOutlineNormals } from "../levels/outline_normals.ts";
import { recipeFor } from "../levels/recipe.ts";
import { type Leveled, makeLevels } from "../make_levels.ts";
import { measureLevels } from "../metric/measure_levels.ts";
import type { BakeOptions, BakeSettings } from "../options.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { withCornerNeighbors, withSideNeighbors } from "../patching/stars.ts";
import { awaitedLater, startMaps } from "../prepare.ts";
import { bakeTiers, loosened, type TierPage } from "../tiers/bake_tiers.ts";
import { type Report, stageReporter } from "../workers/progress.ts";
import { copyShared } from "../workers/share.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import type { Workpiece } from "../workpiece.ts";
import { type Edit, shareOf } from "./edit.ts";
import { reviseMaps } from "./revise_maps.ts";

/** Each stage's rough share of the time. */
const STAGES = { levels: 0.4, errors: 0.2, maps: 0.3, pages: 0.1 };
/**
 * With more of the surface to do again than this, all its levels or maps are made afresh. A draft's
 * are so much fewer and smaller than a better bake's that this pays sooner.
 */
const MOST_REDONE = { alike: 0.5, draft: 0.15 };

/** The patches stay. `settings` says how hard to work on the rest. */
export async function revise(
  edit: Edit,
  settings: BakeSettings,
  pool: WorkerPool,
  onProgress?: BakeOptions["onProgress"],
): Promise<Workpiece> {
  const { before, mesh, surface, bounds, welded, looks, hasMoved, changed, moved } = edit;
  const report = stageReporter(STAGES, onProgress);
  const mostRedone = MOST_REDONE[settings.quality === before.settings.quality ? "alike" : "draft"];
  const needsNewLevels = shareOf(surface, moved) > mostRedone;
  const maps = edit.needsNewMaps || shareOf(surface, changed) > mostRedone
    ? startMaps(mesh, surface, settings, pool, report)
    : reviseMaps(edit, pool, report("maps"));

  const tierPages = needsNewLevels
    ? awaitedLater(bakeTiers(mesh, settings, pool))
    : Promise.resolve(keptTiers(edit));

  // A patch that is one triangle takes that triangle's normals.
  const lone = changed.filter((patch) => pieceTriangles(surface, patch) === 1);
  const renewed = withCornerNeighbors(surface, [...moved, ...lone]);
  const [leveled, extremes] = await Promise.all([
    needsNewLevels
      ? makeLevels(edit, ladderFor(surface, settings), recipeFor(settings), pool, report)
      : reviseLevels(edit, renewed, settings, pool, report),
    moved.length > 0 ? extremesOf(mesh.positions, mesh.indices, bounds) : before.header.extremes,
  ]);
  const prepared = { mesh, surface, bounds, extremes, tierPages, ...maps };
  const earlier = needsNewLevels ? undefined : { pages: before.pages, renewed: new Set(renewed) };
  const contents = await contentsOf(prepared, leveled, pool, report("pages"), earlier);
  const rest = { surface, settings, welded, looks, hasMoved, maps: await maps.maps };
  return { ...before, ...leveled, ...contents, ...rest };
}

/** Making tiers takes longer than all the rest of a stroke, so their bound gives way instead. */
function keptTiers({ before, welded: { positions } }: Edit): TierPage[] {
  const old = before.welded.positions;
  let farthest = 0;
  for (let i = 0; i < old.length; i += 3) {
    const x = positions[i] - old[i], y = positions[i + 1] - old[i + 1];
    farthest = Math.max(farthest, x * x + y * y + (positions[i + 2] - old[i + 2]) ** 2);
  }
  const pages = before.pages.filter((stored): stored is TierPage => stored.page.kind === "tier");
  return loosened(pages, Math.sqrt(farthest));
}

/** On copies, so that a bake that is cancelled spoils nothing. */
async function reviseLevels(
  { before, mesh, surface, moved }: Edit,
  renewed: number[],
  settings: BakeSettings,
  pool: WorkerPool,
  report: (stage: "levels" | "errors") => Report,
): Promise<Leveled> {
  const workshop = { surface, grid: before.grid, store: copyShared(before.store) };
  await rebuildLevels(workshop, moved, recipeFor(settings), pool, report("levels"));
  // A level's error covers its stitches to the neighbours' sides.
  const remeasured = {
    errors: copyShared(before.errors),
    patches: withSideNeighbors(surface, moved),
  };
  const [errors] = await Promise.all([
    measureLevels(workshop, pool, report("errors"), remeasured),
    setOutlineNormals(workshop, mesh, pool, renewed),
  ]);
  return { ...workshop, errors };
}
