/** The trades between a bake's time and its result. */
export const QUALITIES: readonly BakeSettings["quality"][] = ["draft", "standard", "best"];
/** `paper` is the layout of Lambert, Bénard and Guennebaud 2018, for comparison with it. */
export const LAYOUTS: readonly BakeSettings["layout"][] = ["default", "paper"];
/** The ways to place a level's vertices in patch space. */
export const SIMPLIFIERS: readonly BakeSettings["simplifier"][] = [
  "uniform",
  "slide",
  "qem",
  "ltm",
  "voluv",
  "full",
];

/** What decides a bundle's bytes, besides its source. */
export interface BakeSettings {
  /** Default `standard`. */
  quality: "draft" | "standard" | "best";
  /** Default `default`. */
  layout: "default" | "paper";
  /** Default: `slide` for a draft, and otherwise `full`. */
  simplifier: "uniform" | "slide" | "qem" | "ltm" | "voluv" | "full";
  /** Whether to move each level's vertices to lessen its error. Default true. */
  refit: boolean;
  /** How many patches to aim for. Default: chosen from the mesh and the layout. */
  patches?: number;
}

/** How to bake. Every field may be left out. */
export interface BakeOptions extends Partial<BakeSettings> {
  /** How many workers to use. The bytes do not depend on it. Default: one for each core. */
  threads?: number;
  /** Told what is under way, and how much of the whole bake is done, from 0 to 1. */
  onProgress?: (stage: string, fraction: number) => void;
}

/** The settings of a bake that names none. */
export const BAKE_DEFAULTS: BakeSettings = {
  quality: "standard",
  layout: "default",
  simplifier: "full",
  refit: true,
};

/** How hard patching works. */
export interface PatchEffort {
  /** Whether the early collapses are ranked by a guess at their cost. */
  guessesCosts: boolean;
  /** The source is relaxed on the base mesh each time that its vertices grow by this factor. */
  growth: number;
  /** Each time, they are swept as often as this many relaxations allow, and at least once. */
  relaxations: number;
}

/** More relaxation than this saves no triangles. */
const FULL_PATCHING: PatchEffort = { guessesCosts: false, growth: 1.6, relaxations: 40_000 };
/** About half the time, for 5 to 10% more triangles. */
const QUICK_PATCHING: PatchEffort = { guessesCosts: true, growth: 2.5, relaxations: 12_000 };

/** What each quality spends on patches and maps. levels/recipe.ts has what it spends on levels. */
export const EFFORT: Record<
  BakeSettings["quality"],
  { mapDensity: number; patching: PatchEffort }
> = {
  draft: { mapDensity: 0.125, patching: QUICK_PATCHING },
  standard: { mapDensity: 1, patching: FULL_PATCHING },
  best: { mapDensity: 1, patching: FULL_PATCHING },
};

/** The settings among some options, with the defaults filled in. */
export function settingsOf(options: BakeOptions): BakeSettings {
  const { patches, refit = BAKE_DEFAULTS.refit } = options;
  if (patches !== undefined && !(Number.isInteger(patches) && patches >= 1)) {
    throw new RangeError(`Cannot bake: patches must be a whole number from 1, not ${patches}`);
  }
  const quality = oneOf("quality", QUALITIES, options.quality ?? BAKE_DEFAULTS.quality);
  const simplifier = options.simplifier ??
    (quality === "draft" ? "slide" : BAKE_DEFAULTS.simplifier);
  return {
    quality,
    layout: oneOf("layout", LAYOUTS, options.layout ?? BAKE_DEFAULTS.layout),
    simplifier: oneOf("simplifier", SIMPLIFIERS, simplifier),
    refit,
    patches,
  };
}

function oneOf<T extends string>(name: string, choices: readonly T[], value: T): T {
  if (choices.includes(value)) return value;
  throw new RangeError(`Cannot bake: ${name} must be one of ${choices.join(", ")}, not ${value}`);
}
