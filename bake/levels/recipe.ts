/** What each simplifier does to make levels, and how hard each quality tries. */
import type { BakeSettings } from "../options.ts";

/** How a strip's merged vertices are placed. `full` is `voluv` with strips chosen by their error. */
export type StripRule = "qem" | "ltm" | "voluv" | "full";

/** One refit of every patch, from one overlay with the source. */
export interface Sweep {
  passes: number;
  /** Whether vertices move in patch space too. */
  slides: boolean;
  /** Whether the ways to stitch the outer ring are fitted too. */
  stitches: boolean;
}

/** How to make levels. */
export interface LevelRecipe {
  /** Without one, every level starts from the uniform pattern. */
  rule?: StripRule;
  /** Strips begin above a patch's finest level if that has at most this factor. */
  headStartUpTo: number;
  /** At each stored level: at least one. */
  sweeps: Sweep[];
}

/** Leaves vertices where they are, and puts new ones on the source. */
export const SAMPLE_ONLY: Sweep = { passes: 0, slides: false, stitches: false };

const slide = (passes: number): Sweep => ({ passes, slides: true, stitches: false });
const slideStitched = (passes: number): Sweep => ({ passes, slides: true, stitches: true });
const settle = (passes: number): Sweep => ({ passes, slides: false, stitches: true });

/** A slide outdates its overlay, so a sweep that does not slide comes last, if there is time. */
const SWEEPS: Record<BakeSettings["quality"], { fixed: Sweep[]; sliding: Sweep[] }> = {
  draft: {
    fixed: [{ ...settle(3), stitches: false }],
    sliding: [slide(4)],
  },
  standard: {
    fixed: [settle(6), settle(6)],
    sliding: [slide(8), slideStitched(6), settle(5)],
  },
  best: {
    fixed: [settle(10), settle(10), settle(10)],
    sliding: [slide(10), slide(10), slideStitched(10), slideStitched(10), settle(8), settle(8)],
  },
};

/** A head start's time grows with the cube of the factor, and the finest factors are seldom drawn. */
const HEAD_STARTS: Record<BakeSettings["quality"], number> = {
  draft: 0,
  standard: 16,
  best: Infinity,
};

/** The recipe that some settings ask for. */
export function recipeFor({ simplifier, quality, refit }: BakeSettings): LevelRecipe {
  const slides = simplifier === "slide" || simplifier === "full";
  return {
    rule: simplifier === "uniform" || simplifier === "slide" ? undefined : simplifier,
    headStartUpTo: simplifier === "full" ? HEAD_STARTS[quality] : 0,
    sweeps: refit ? SWEEPS[quality][slides ? "sliding" : "fixed"] : [SAMPLE_ONLY],
  };
}
