/** The ways to make levels that figure 6 of Lambert, Bénard and Guennebaud 2018 compares. */
import { type LevelRecipe, recipeFor } from "../../bake/levels/recipe.ts";
import { BAKE_DEFAULTS, type BakeSettings } from "../../bake/options.ts";

const recipe = (simplifier: BakeSettings["simplifier"], refit: boolean): LevelRecipe =>
  recipeFor({ ...BAKE_DEFAULTS, simplifier, refit });

/** At the standard quality. Each is named by its flags, but for the one that no flag gives. */
export const VARIANTS = {
  "uniform --no-refit": recipe("uniform", false),
  "uniform": recipe("uniform", true),
  "qem --no-refit": recipe("qem", false),
  "qem": recipe("qem", true),
  "ltm --no-refit": recipe("ltm", false),
  "ltm": recipe("ltm", true),
  "voluv --no-refit": recipe("voluv", false),
  "voluv": recipe("voluv", true),
  "full --no-refit": recipe("full", false),
  "full as published": { ...recipe("voluv", true), rule: "full" },
  "slide": recipe("slide", true),
  "full": recipe("full", true),
} satisfies Record<string, LevelRecipe>;

/** A variant's name. */
export type Variant = keyof typeof VARIANTS;

/** What the others are measured against: hardware tessellation of the source. */
export const BASELINE: Variant = "uniform --no-refit";
/** The three whose fields figure 10 draws. */
export const DRAWN: Variant[] = [BASELINE, "qem --no-refit", "full"];
