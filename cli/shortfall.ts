import type { FrameStats } from "../runtime/renderer.ts";
import { RENDERER_DEFAULTS } from "../runtime/scene_renderer.ts";
import { count, size } from "./format.ts";
import { warn } from "./terminal.ts";

/** A few patches saturate in many a close view, and that is not worth a warning. */
const NOTABLE_SATURATION = 0.05;

/** The figures that tell whether a frame is all that was asked for. */
export type Coverage =
  & Pick<FrameStats, "patches" | "saturated" | "coarsened" | "dropped" | "residentBytes">
  & Partial<Pick<FrameStats, "failedPages">>;

/** Says when a frame falls short of its tolerance or its budget, or shows nothing. */
export function warnOfShortfall(stats: Coverage, budgetMiB = Infinity): void {
  const { patches, saturated, coarsened, dropped, residentBytes, failedPages } = stats;
  if (dropped > 0) {
    warn(`${count(dropped)} patches are not drawn, because the device has no room for them.`);
  } else if (coarsened) {
    warn("The frame's buffers are full, so it is drawn coarser. A higher --tolerance may help.");
  } else if (patches === 0) warn("Nothing is in view of the camera.");
  if (residentBytes > budgetMiB * 2 ** 20) {
    warn(`The coarsest levels always stay, and take ${size(residentBytes)}: more than --budget.`);
  }
  // Where pages are missing, that is the cause, and it has a message of its own.
  if (saturated > NOTABLE_SATURATION * patches && !failedPages && !coarsened) {
    const share = `${count(saturated)} of ${count(patches)} patches`;
    // A pool's share of the budget, or the device's limit on it, may be met well short of all of it.
    const mayBeFull =
      16 * residentBytes > Math.min(budgetMiB, RENDERER_DEFAULTS.budgetMiB) * 2 ** 20;
    const flags = mayBeFull ? "--budget or --tolerance" : "--tolerance";
    warn(`${share} are saturated and may miss the tolerance. A higher ${flags} may help.`);
  }
}
