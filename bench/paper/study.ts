/** Bakes one model in one layout with every variant, and measures all that the paper does. */
import { contentsOf } from "../../bake/bake.ts";
import { bytesOf } from "../../bake/workpiece.ts";
import { ladderFor } from "../../bake/layout.ts";
import { patchesWith } from "../../bake/levels/level_store.ts";
import { type Leveled, makeLevels } from "../../bake/make_levels.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { BAKE_DEFAULTS, type BakeSettings } from "../../bake/options.ts";
import { prepare } from "../../bake/prepare.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { showBake } from "../../cli/bake_flags.ts";
import { fitQuality } from "./fit_quality.ts";
import { type ByMetric, drawField, drawOrbit, type FieldFrame } from "./frames.ts";
import type { FitQuality } from "./overestimates.ts";
import { DRAWN, type Variant, VARIANTS } from "./variants.ts";

/** What one variant gave. */
export interface Outcome {
  /** For each of the study's factors, the mean over the patches that have it, in grid steps. */
  meanErrors: number[];
  seconds: { levels: number; errors: number };
  field?: ByMetric<FieldFrame>;
}

/** One model in one layout. */
export interface Study {
  model: string;
  layout: BakeSettings["layout"];
  patches: number;
  /** The source's own triangles are none of them. */
  factors: number[];
  outcomes: Record<Variant, Outcome>;
  /** Of `full`. */
  fit: FitQuality[];
  orbit: Awaited<ReturnType<typeof drawOrbit>>;
}

const ignore = () => (): void => {};

/** The variants share one set of patches and maps. */
export async function study(model: string, mesh: Mesh, layout: Study["layout"]): Promise<Study> {
  using pool = WorkerPool.start();
  const settings = { ...BAKE_DEFAULTS, layout };
  const prepared = await prepare(asPending(mesh), model, settings, pool, ignore);
  await prepared.mapPages;
  const ladder = ladderFor(prepared.surface, settings);
  const factors = ladder.endsInSource ? ladder.factors.slice(0, -1) : ladder.factors;

  const outcomes = {} as Study["outcomes"];
  let last!: { leveled: Leveled; bundle: Bundle };
  for (const [i, name] of (Object.keys(VARIANTS) as Variant[]).entries()) {
    showBake(name, i / Object.keys(VARIANTS).length, model);
    const starts = { levels: 0, errors: 0 };
    const leveled = await makeLevels(prepared, ladder, VARIANTS[name], pool, (stage) => {
      starts[stage] = performance.now() / 1000;
      return ignore();
    });
    const seconds = {
      levels: starts.errors - starts.levels,
      errors: performance.now() / 1000 - starts.errors,
    };
    outcomes[name] = {
      meanErrors: factors.map((_, index) => meanErrorOf(leveled, index)),
      seconds,
    };
    if (!DRAWN.includes(name)) continue;
    const bytes = bytesOf(await contentsOf(prepared, leveled, pool, ignore()));
    last = { leveled, bundle: await Bundle.open(memorySource(model, bytes)) };
    outcomes[name].field = await drawField(last.bundle);
  }
  showBake("done", 1, model);

  const fit = await fitQuality(last.leveled, pool);
  const orbit = await drawOrbit(last.bundle);
  return {
    model,
    layout,
    patches: ladder.levelCounts.length,
    factors,
    outcomes,
    fit: fit.slice(0, factors.length),
    orbit,
  };
}

function meanErrorOf({ store, errors }: Leveled, index: number): number {
  const patches = patchesWith(store, index);
  return patches.reduce((sum, p) => sum + errors.means[store.firstLevel[p] + index], 0) /
    patches.length;
}
