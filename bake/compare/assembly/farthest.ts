// How far one surface strays from another, bracketed by branch and bound.
//
// Any point's distance is a lower bound. The distance to one triangle is convex, so over a convex
// piece it is greatest at a corner, and that is an upper bound for the piece whichever triangle is
// taken. A piece whose bound is too high is cut: where it can be, along the triangle's edge, since
// halving alone would need ever more pieces along each edge as the surfaces draw together.

import { checkpoint } from "../../kernel/assembly/host.ts";
import { addScaled, dot, length, normalize, sub } from "../../kernel/assembly/vec3.ts";
import type { Bvh } from "./bvh.ts";
import { laneOf, Nearest } from "./nearest.ts";
import { Pieces } from "./pieces.ts";
import { squaredDistances } from "./point_triangle.ts";

/** The triangles that are sampled for a first lower bound. */
const SCOUTS = 512;
/** Each time that so many cuts are spent the bracket may grow twice as wide, so every search ends. */
const SPARE_CUTS: i64 = 1 << 21, CUTS_PER_TRIANGLE: i64 = 32;

export class Farthest {
  /** The distance of a real point. */
  lower: f32 = 0;
  /** No point that `search` has been through is farther. */
  upper: f32 = 0;
  private pieces: Pieces = new Pieces();
  private cuts: i64 = 0;
  /** The corner that gave the last bound. */
  private worst: v128 = f32x4.splat(0);

  /**
   * The bracket closes to `tolerance`, a share of the distance, or to `slack`, a length that covers
   * rounding. With a finite `limit`, all that is learnt is whether `upper` stays within that.
   */
  constructor(private tolerance: f32, private slack: f32, private limit: f32) {}

  /** Raises the lower bound cheaply, so that `search` does not refine what cannot matter. */
  scout(from: Bvh, to: Bvh): void {
    const nearest = new Nearest(to), step = from.triangleCount / SCOUTS + 1;
    for (let slot = 0; slot < from.triangleCount && this.upper <= this.limit; slot += step) {
      this.pieces.start(from.corner(slot, 0), from.corner(slot, 1), from.corner(slot, 2));
      this.sample(nearest, this.pieces.centre());
      this.sample(nearest, this.pieces.corner(0));
    }
  }

  search(from: Bvh, to: Bvh): void {
    const nearest = new Nearest(to), pieces = this.pieces;
    const budget = SPARE_CUTS + CUTS_PER_TRIANGLE * (from.triangleCount + to.triangleCount);
    for (let slot = 0; slot < from.triangleCount && this.upper <= this.limit; slot++) {
      if ((slot & 0xffff) == 0) checkpoint();
      pieces.start(from.corner(slot, 0), from.corner(slot, 1), from.corner(slot, 2));
      while (!pieces.isEmpty && this.upper <= this.limit) {
        if (this.settleOrCut(nearest)) pieces.pop();
        else if (++this.cuts % budget == 0) this.loosen();
      }
    }
  }

  /** Whether the top piece is done with. If not, its halves have taken its place. */
  private settleOrCut(nearest: Nearest): bool {
    const pieces = this.pieces, tree = nearest.tree;
    if (this.isSettledBy(tree, nearest.slot)) return true;
    const centre = pieces.centre();
    this.sample(nearest, centre);
    const slot = nearest.slot;
    if (this.isSettledBy(tree, slot)) return true;
    const worst = this.worst;
    if (this.cutAlongEdge(tree, slot, worst)) return false;

    this.sample(nearest, worst);
    if (this.isSettledBy(tree, nearest.slot)) return true;
    const end = pieces.farthestFrom(centre), axis = sub(end, pieces.farthestFrom(end));
    // What is this small is its samples, to within rounding.
    if (!(length(axis) > this.slack)) return true;
    const isWorstAhead = dot(sub(worst, centre), axis) > 0;
    pieces.cut(addScaled(end, axis, -0.5), normalize(isWorstAhead ? axis : f32x4.neg(axis)));
    return false;
  }

  private sample(nearest: Nearest, point: v128): void {
    this.lower = max(this.lower, nearest.distance(point));
    this.upper = max(this.upper, this.lower);
  }

  /** Whether all of the top piece is near enough to the triangle in `slot`. */
  private isSettledBy(tree: Bvh, slot: i32): bool {
    const pieces = this.pieces;
    const a = tree.corner(slot, 0), b = tree.corner(slot, 1), c = tree.corner(slot, 2);
    let most: f32 = 0;
    for (let k = 0; k < pieces.size; k += 4) {
      const p = pieces.corner(k), q = pieces.corner(k + 1);
      const r = pieces.corner(k + 2), s = pieces.corner(k + 3);
      // deno-fmt-ignore
      const squares = squaredDistances(
        sub(a, p), sub(a, q), sub(a, r), sub(a, s),
        sub(b, p), sub(b, q), sub(b, r), sub(b, s),
        sub(c, p), sub(c, q), sub(c, r), sub(c, s),
      );
      for (let lane = 0; lane < 4; lane++) {
        if (!(laneOf<f32>(squares, lane) > most)) continue;
        most = laneOf<f32>(squares, lane);
        this.worst = pieces.corner(k + lane);
      }
    }
    const bound = sqrt(most), bracket = max(this.lower * this.tolerance, this.slack);
    if (bound > max(this.lower + bracket, isFinite(this.limit) ? this.limit : 0)) return false;
    this.upper = max(this.upper, bound);
    return true;
  }

  /** Cuts the top piece by the wall, upright on a triangle's edge, that `point` is most beyond. */
  private cutAlongEdge(tree: Bvh, slot: i32, point: v128): bool {
    const margin = max(this.slack / 2, this.lower * this.tolerance);
    let most = margin, foot = point, normal = point;
    for (let k = 0; k < 3; k++) {
      const start = tree.corner(slot, k);
      const edge = normalize(sub(tree.corner(slot, (k + 1) % 3), start));
      const inward = across(across(sub(tree.corner(slot, (k + 2) % 3), start), edge), edge);
      const beyond = dot(sub(start, point), inward);
      if (!(beyond > most && this.pieces.reach(start, inward) > margin)) continue;
      most = beyond;
      foot = start;
      normal = f32x4.neg(inward);
    }
    if (most > margin) this.pieces.cut(foot, normal);
    return most > margin;
  }

  private loosen(): void {
    this.tolerance *= 2;
    this.slack *= 2;
  }
}

/** The direction of what is left of `v` across a unit `axis`. For a needle, once is not exact. */
function across(v: v128, axis: v128): v128 {
  return normalize(addScaled(v, axis, -dot(v, axis)));
}
