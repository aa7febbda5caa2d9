/** Shader modules, and the constants that they share with the host. */
import { FORM_STEP, FORM_ZERO } from "../bundle/coefficients.ts";
import { PAGE_WIDTH } from "../bundle/map_tiles.ts";
import { MOST_STITCHED_LEVELS, PATCH_UNIT } from "../bundle/pattern.ts";
import geometry from "../shaders/geometry.wgsl" with { type: "text" };
import records from "../shaders/records.wgsl" with { type: "text" };
import { METRICS } from "./draw_options.ts";
import * as layout from "./streaming/layout.ts";

/** Threads in a workgroup of the passes that have a thread for each block or job. */
export const GROUP_THREADS = 64;
/** Patches that share one thread, and so one reading of their instance. */
export const BLOCK_PATCHES = 8;
/** Large patches are split, so that no thread holds up the rest. */
export const JOB_VERTICES = 32;
/** At the tolerance, then some levels coarser, then at the coarsest. */
export const SELECTION_ATTEMPTS = 3;
/** The flag in a choice for a patch that misses the tolerance. */
export const CHOICE_IS_SATURATED = 64;
/** Stands in for a side or a corner where there is none. */
export const NO_SIDE = 3;

const integers = {
  NO_SIDE,
  GROUP_THREADS,
  BLOCK_PATCHES,
  JOB_VERTICES,
  SELECTION_ATTEMPTS,
  CHOICE_IS_SATURATED,
  PATCH_UNIT,
  MOST_STITCHED_LEVELS,
  PAGE_WIDTH,
  ...layout,
  ...Object.fromEntries(METRICS.map((metric, i) => [`METRIC_${metric.toUpperCase()}`, i])),
};
const constants = [
  ...Object.entries(integers).map(([name, value]) => `const ${name}: u32 = ${value};`),
  ...Object.entries({ FORM_STEP, FORM_ZERO }).map(([name, value]) =>
    `const ${name}: f32 = ${value};`
  ),
];

/** A module of `sources`, followed by what every pass shares. */
export function shaderModule(device: GPUDevice, label: string, sources: string[]): GPUShaderModule {
  const code = [...sources, geometry, records, ...constants].join("\n");
  return device.createShaderModule({ label, code });
}
