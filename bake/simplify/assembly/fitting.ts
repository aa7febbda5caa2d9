// The default recipe. Quick passes take most of the triangles away. The last collapses are tried
// several times from there: each try is measured against the source, and the next takes more care
// where it was worst. The best try is then refitted.

import { Passes } from "../../collapse/assembly/passes.ts";
import { Bvh } from "../../compare/assembly/bvh.ts";
import { Nearest } from "../../compare/assembly/nearest.ts";
import { filled } from "../../kernel/assembly/arrays.ts";
import { Descent } from "./descent.ts";
import type { Effort } from "./effort.ts";
import { Fit } from "./fit.ts";
import { Gaps, Reference } from "./gaps.ts";
import { Gradients } from "./gradients.ts";
import { Lookout } from "./lookout.ts";
import { planeQuadrics } from "./qem.ts";
import { Refit } from "./refit.ts";
import { Remainder } from "./remainder.ts";
import type { Surface } from "./surface.ts";

/** Above this many faces, tries would take more memory and time than they are worth. */
const MOST_TRIED_FACES = 200_000;
const PASS_SHARE: f64 = 0.5;
/** Results are measured against a mesh of this many times their faces. */
const REFERENCE_TIMES = 12;
/** Small targets are cheap, so their tries begin further up. */
const SMALL_START_TIMES = 6, SMALL_START_FACES = 4000;
const MOST_TRIES = 5, MOST_ROUNDS = 3;
/** A try's error is stressed above this share of its greatest. */
const STRESSED_SHARE: f32 = 0.5;
/** A collapse goes ahead if it costs no more than this factor over the cheapest. */
const SLACK: f32 = 1.2;

export class Fitting {
  private rule: Fit;
  private passes: Passes;
  private reference: Reference | null = null;

  /** `scales` turns each of the charts' first columns into a length. */
  constructor(private surface: Surface, scales: StaticArray<f32>, private effort: Effort) {
    const quadrics = planeQuadrics(surface);
    const gradients: Gradients | null = scales.length > 0
      ? Gradients.of(surface, scales, quadrics)
      : null;
    const rule = new Fit(surface, quadrics, gradients);
    rule.isHasty = true;
    this.rule = rule;
    this.passes = new Passes(surface.mesh, rule, null);
  }

  /** The passes, which later targets go on from. */
  approach(targetFaces: i32): void {
    const mesh = this.surface.mesh;
    if (this.surface.topology.aimAt(targetFaces)) this.passes.forgetChoices();
    if (targetFaces > MOST_TRIED_FACES) {
      this.passTo(targetFaces + targetFaces / 4);
      return;
    }
    const detail = max(this.effort.leastReferenceFaces, REFERENCE_TIMES * targetFaces);
    if (!this.reference || mesh.facesLeft > detail) {
      this.passTo(min(detail, 4 * MOST_TRIED_FACES));
      this.reference = new Reference(new Remainder(mesh).copy);
    }
    const smallStart = min(SMALL_START_FACES, SMALL_START_TIMES * targetFaces);
    this.passTo(max(this.effort.startTimes * targetFaces, this.effort.isThorough ? 0 : smallStart));
  }

  /** The result, as a copy. Call `approach` first. */
  finish(targetFaces: i32): Surface {
    const effort = this.effort, start = this.rule.copied(new Remainder(this.surface.mesh));
    if (targetFaces > MOST_TRIED_FACES) return new Try(start, targetFaces).result;

    const stresses = filled<f32>(start.surface.mesh.vertexCount, 1), reference = this.reference!;
    const tries = max(effort.leastTries, min(MOST_TRIES, effort.triedFaces / targetFaces));
    let best: Surface | null = null, bestGaps: Gaps | null = null;
    for (let i = 1; i <= tries; i++) {
      const rule = start.copied(new Remainder(start.surface.mesh));
      for (let v = 0; v < stresses.length; v++) rule.stress(v, stresses[v]);
      if (effort.isThorough) rule.lookout = new Lookout(rule.surface.mesh, reference);
      const made = new Try(rule, targetFaces),
        gaps = new Gaps(made.result.mesh, reference, effort.isThorough);
      if (!bestGaps || gaps.score < bestGaps.score) {
        best = made.result;
        bestGaps = gaps;
      }
      if (i < tries) {
        made.raise(stresses, gaps, gaps.farLimit(STRESSED_SHARE, effort.timesRms));
      }
    }
    const rounds = max(effort.leastRounds, min(MOST_ROUNDS, effort.refittedFaces / targetFaces));
    new Refit(best!, bestGaps!, effort).run(rounds);
    return best!;
  }

  private passTo(targetFaces: i32): void {
    while (this.surface.mesh.facesLeft > targetFaces) {
      if (!this.passes.run(targetFaces, PASS_SHARE, true)) return;
    }
  }
}

/** One go at the last collapses. */
class Try {
  result: Surface;
  private remainder: Remainder;

  constructor(private rule: Fit, targetFaces: i32) {
    const descent = new Descent(rule.surface, rule);
    descent.greedy.slack = SLACK;
    descent.reduce(targetFaces);
    const remainder = new Remainder(rule.surface.mesh);
    this.remainder = remainder;
    this.result = rule.surface.copied(remainder);
  }

  /** Raises the stress of each vertex whose heir has ended up further than `far` from the source. */
  raise(stresses: StaticArray<f32>, gaps: Gaps, far: f32): void {
    const mesh = this.rule.surface.mesh, copy = this.result.mesh, worst = gaps.worstRoundVertices();
    const errors = new StaticArray<f32>(mesh.vertexCount);
    const onResult = new Nearest(new Bvh(copy.positions, copy.origin));
    for (let v = 0; v < worst.length; v++) errors[this.remainder.vertices[v]] = worst[v];
    for (let v = 0; v < stresses.length; v++) {
      const heir = this.rule.heirOf(v);
      const error = mesh.isGone[heir] ? onResult.distance(mesh.position(heir)) : errors[heir];
      // Costs go with the square, and one more power makes sure.
      if (error > far) stresses[v] *= Mathf.pow(error / far, 3);
    }
  }
}
