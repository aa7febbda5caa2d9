// Section 5.1 of Lambert, Bénard and Guennebaud 2018: moves a level's vertices to shorten its
// difference vectors, by least squares with the weights of their equation 7. Here each pass
// multiplies the last pass's weights, as in Lawson's algorithm, so the fit tends to the least
// maximum; and lengths are taken against each patch's own longest, as each is selected by its own.
// A pass is one Gauss-Seidel sweep, not a direct solve, and patches' corners are never refitted.

import type { List } from "../../kernel/assembly/arrays.ts";
import type { PatchSamples } from "./patch_samples.ts";
import type { Relaxer } from "./relax.ts";

/** Leaves the best pass in the patches' levels. By the samples, it is never worse than the start. */
export function refit(patches: List<PatchSamples>, relaxer: Relaxer, passes: i32): void {
  let leastScore = Infinity;
  for (let pass = 0; pass <= passes; pass++) {
    let score: f64 = 0;
    for (let i = 0; i < patches.length && pass > 0; i++) relaxer.relax(patches.at(i));
    for (let i = 0; i < patches.length; i++) {
      patches.at(i).gather(relaxer.slides && pass > 0);
      score += Math.log(patches.at(i).longest);
    }
    if (!(score < leastScore)) continue;
    leastScore = score;
    for (let i = 0; i < patches.length; i++) patches.at(i).sheet.save();
  }
}
