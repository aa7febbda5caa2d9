// Only vectors on the convex hull of ±v can be the longest in some view. This drops most of the
// others, as Akl and Toussaint 1978 do: it takes the extreme vectors in a few directions, and
// discards whatever lies inside their hull. The cloud is made round first, since a few directions
// would all find the tip of a needle, and a height field's cloud is one.

import { List } from "../../kernel/assembly/arrays.ts";
import { append, roomIn } from "../../kernel/assembly/room.ts";
import { length, scale } from "../../kernel/assembly/vec3.ts";
import { spiralDirections } from "./directions.ts";
import { Facets } from "./facets.ts";
import { combined, Lanes, padded } from "./lanes.ts";
import { Whitening } from "./whitening.ts";

/** Fewer than this are not worth pruning. */
const FEWEST = 96;
/** Gives a flat cloud some thickness. As a share of its longest vector. */
const LEAST_THICKNESS: f32 = 4e-3;
/** A share of the longest. Shorter vectors are seldom extreme, and a miss only keeps more. */
const LIKELY_EXTREME: f32 = 0.5;
/** Whole groups of four, and with the three that give thickness, few enough for `Facets`. */
const DIRECTIONS = 12;

export class HullPruner {
  private whitening: Whitening = new Whitening();
  private directions: Lanes = new Lanes();
  private facets: Facets = new Facets();
  /** Squared lengths once whitened; the numbers of some vectors; and those vectors, whitened. */
  private squares: List<f32> = new List<f32>();
  private chosen: List<i32> = new List<i32>();
  private round: List<v128> = new List<v128>();
  private extremes: List<v128> = new List<v128>(32);

  constructor() {
    this.directions.set(spiralDirections(DIRECTIONS));
  }

  /** Fills `hull` with those of `vectors` that may be on the hull. */
  prune(vectors: List<v128>, hull: List<v128>): void {
    hull.length = 0;
    if (vectors.length < FEWEST) {
      append<v128>(hull, vectors);
      return;
    }
    this.chooseLonger(vectors, LIKELY_EXTREME * this.whitening.fit(vectors, this.squares));
    if (this.chosen.length < DIRECTIONS) this.chooseLonger(vectors, 0);
    this.findExtremes(vectors);
    this.facets.set(this.extremes);

    this.chooseLonger(vectors, this.facets.innerRadius);
    const round = padded(this.round), chosen = this.chosen.values, count = this.chosen.length;
    for (let i = 0; i < count; i += 4) {
      let outside = this.facets.outside(round[i], round[i + 1], round[i + 2], round[i + 3]);
      for (; outside != 0; outside &= outside - 1) hull.push(vectors.at(chosen[i + ctz(outside)]));
    }
  }

  private chooseLonger(vectors: List<v128>, least: f32): void {
    const squares = this.squares.values, values = vectors.values, all = vectors.length;
    const chosen = roomIn<i32>(this.chosen, all);
    let count = 0;
    // With no branch to mispredict.
    for (let i = 0; i < all; i++) {
      chosen[count] = i;
      count += i32(squares[i] >= least * least);
    }
    const round = roomIn<v128>(this.round, count);
    const x = this.whitening.x, y = this.whitening.y, z = this.whitening.z;
    for (let i = 0; i < count; i++) round[i] = combined(x, y, z, values[chosen[i]]);
    this.chosen.length = this.round.length = count;
  }

  private findExtremes(vectors: List<v128>): void {
    const chosen = this.chosen.values, count = this.chosen.length;
    const round = this.round.values, directions = this.directions;
    const extremes = this.extremes;
    let longest: f32 = 0;
    extremes.length = 0;
    for (let group = 0; group < directions.groups; group++) {
      let where = directions.farthest(group, round, count);
      for (let lane = 0; lane < 4; lane++, where = v128.shuffle<i32>(where, where, 1, 2, 3, 0)) {
        this.addExtreme(round[i32x4.extract_lane(where, 0)]);
        longest = max(longest, length(vectors.at(chosen[i32x4.extract_lane(where, 0)])));
      }
    }
    extremes.push(scale(this.whitening.x, LEAST_THICKNESS * longest));
    extremes.push(scale(this.whitening.y, LEAST_THICKNESS * longest));
    extremes.push(scale(this.whitening.z, LEAST_THICKNESS * longest));
  }

  private addExtreme(v: v128): void {
    for (let i = 0; i < this.extremes.length; i++) {
      if (i32x4.all_true(f32x4.eq(this.extremes.at(i), v))) return;
    }
    this.extremes.push(v);
  }
}
