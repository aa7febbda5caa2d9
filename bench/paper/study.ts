/** Bakes one model in one layout with every variant, and measures all that the paper does. */
import { bundleOf } from "../../bake/bake.ts";
import { type Leveled, makeLevels } from "../../bake/make_levels.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { BAKE_DEFAULTS, type BakeSettings } from "../../bake/options.ts";
import { prepare } from "../../bake/prepare.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { Bundle, memorySource } from "../../bundle/bundle.ts";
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

  const outcomes = {} as Study["outcomes"];
  let last!: { leveled: Leveled; bundle: Bundle };
  for (const [i, name] of (Object.keys(VARIANTS) as Variant[]).entries()) {
    showBake(name, i / Object.keys(VARIANTS).length, model);
    const starts = { levels: 0, errors: 0 };
    const leveled = await makeLevels(prepared, settings, VARIANTS[name], pool, (stage) => {
      starts[stage] = performance.now() / 1000;
      return ignore();
    });
    const seconds = {
      levels: starts.errors - starts.levels,
      errors: performance.now() / 1000 - starts.errors,
    };
    outcomes[name] = { meanErrors: meanErrorsOf(leveled), seconds };
    if (!DRAWN.includes(name)) continue;
    const bytes = await bundleOf(prepared, leveled, pool, ignore());
    last = { leveled, bundle: await Bundle.open(memorySource(model, bytes)) };
    outcomes[name].field = await drawField(last.bundle);
  }
  showBake("done", 1, model);

  const { grid, ladder, levels, errors } = last.leveled;
  const factors = factorsOf(last.leveled);
  const fit = await fitQuality(prepared.surface, grid, levels, errors, ladder.endsInSource, pool);
  const orbit = await drawOrbit(last.bundle);
  return {
    model,
    layout,
    patches: levels.length,
    factors,
    outcomes,
    fit: fit.slice(0, factors.length),
    orbit,
  };
}

/** The source's own triangles are no factor. */
function factorsOf({ ladder: { factors, endsInSource } }: Leveled): number[] {
  return endsInSource ? factors.slice(0, -1) : factors;
}

function meanErrorsOf(leveled: Leveled): number[] {
  return factorsOf(leveled).map((factor, index) => {
    const errors = leveled.errors.filter((_, p) => leveled.levels[p][index]?.factor === factor);
    return errors.reduce((sum, { levels }) => sum + levels[index].mean, 0) / errors.length;
  });
}
