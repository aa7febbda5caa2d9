/** The constants that the shaders share with the host. */
import { FORM_STEP, FORM_ZERO } from "../bundle/coefficients.ts";
import { PAGE_WIDTH } from "../bundle/map_tiles.ts";
import { MOST_STITCHED_LEVELS, PATCH_UNIT } from "../bundle/pattern.ts";
import { METRICS } from "./draw_options.ts";
import { MAX_LIGHTS } from "./light/rig.ts";
import { CASCADES } from "./light/shadow_views.ts";
import * as layout from "./streaming/layout.ts";
import { MAX_WEIGHT, WEIGHT_STEPS } from "./weights.ts";

/** Threads in a workgroup of the passes that have a thread for each block or job. */
export const GROUP_THREADS = 64;
/** Patches that share one thread, and so one reading of their instance. */
export const BLOCK_PATCHES = 8;
/** Large patches are split, so that no thread holds up the rest. */
const JOB_VERTICES = 32;
/** Instances that are culled together first. */
export const GROUP_INSTANCES = 16;
/** Instances are sorted by size on screen into bins, which span this many doublings. */
const OCTAVES = 12, BINS_PER_OCTAVE = 32;
/** For each batch. */
export const BINS: number = OCTAVES * BINS_PER_OCTAVE;
/** Each tier's draw is bound on its own, and no device asks for a larger alignment. */
export const TIER_DRAW_BYTES = 256;
/** Which tiers are drawn though there is room for patches. */
export const TIER_USES = ["none", "coarse", "all"] as const;
/** The flag in a choice for a patch that misses the tolerance. */
export const CHOICE_IS_SATURATED = 64;
/** Stands in for a side or a corner where there is none. */
const NO_SIDE = 3;

const integers = {
  NO_SIDE,
  GROUP_THREADS,
  BLOCK_PATCHES,
  JOB_VERTICES,
  GROUP_INSTANCES,
  BINS,
  TIER_DRAW_WORDS: TIER_DRAW_BYTES / 4,
  CHOICE_IS_SATURATED,
  PATCH_UNIT,
  MOST_STITCHED_LEVELS,
  PAGE_WIDTH,
  MAX_LIGHTS,
  CASCADES,
  ...layout,
  ...Object.fromEntries(METRICS.map((metric, i) => [`METRIC_${metric.toUpperCase()}`, i])),
  ...Object.fromEntries(TIER_USES.map((use, i) => [`TIERS_${use.toUpperCase()}`, i])),
};

/** Their declarations, in WGSL. */
export const SHADER_CONSTANTS: string = [
  ...Object.entries(integers).map(([name, value]) => `const ${name}: u32 = ${value};`),
  ...Object.entries({ FORM_STEP, FORM_ZERO, MAX_WEIGHT, WEIGHT_STEPS, BINS_PER_OCTAVE }).map((
    [name, value],
  ) => `const ${name}: f32 = ${value};`),
].join("\n");
