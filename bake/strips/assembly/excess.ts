// Equation 10 of Lambert, Bénard and Guennebaud 2018: how far some difference vectors would raise
// a patch's error above its fitted Ẽ, averaged over 200 view directions.

import { List } from "../../kernel/assembly/arrays.ts";
import { add, addScaled, dot, scale, sub } from "../../kernel/assembly/vec3.ts";
import { findSquaredErrors, spiralDirections } from "../../metric/assembly/directions.ts";
import { Fitter, TERMS } from "../../metric/assembly/fit.ts";
import { HullPruner } from "../../metric/assembly/hull.ts";
import { Lanes, loadGroup, mul, padded, sumOfLanes } from "../../metric/assembly/lanes.ts";
import { Coverage } from "../../metric/assembly/lift.ts";

const DIRECTIONS = 200;
const GROUPS = DIRECTIONS / 4;
/**
 * A vector that passes Ẽ² by less than this share of the longest's square is dropped early. Without
 * it, rounding would keep every vector of a height field, whose Ẽ is zero from above.
 */
const SLACK: f32 = 1e-4;

/** A patch's Ẽ. */
export class FittedError {
  /** The form of Ẽ², with the slack, and Ẽ along each direction. */
  form: StaticArray<f32> = new StaticArray<f32>(TERMS);
  along: StaticArray<v128> = new StaticArray<v128>(GROUPS);
}

/** Fill `vectors`, and then call `fit` or `meanOver`. */
export class Excess {
  vectors: List<v128> = new List<v128>();
  private hull: List<v128> = new List<v128>();
  private directions: Lanes = new Lanes();
  private squares: StaticArray<f32> = new StaticArray<f32>(DIRECTIONS);
  private pruner: HullPruner = new HullPruner();
  private fitter: Fitter = new Fitter();

  constructor() {
    this.directions.set(spiralDirections(DIRECTIONS));
  }

  /** Step 10 of Algorithm 1. */
  fit(): FittedError {
    const hull = this.hull, fitted = new FittedError(), form = fitted.form;
    this.pruner.prune(this.vectors, hull);
    let most: f32 = 1e-6;
    for (let i = 0; i < hull.length; i++) most = max(most, dot(hull.at(i), hull.at(i)));
    for (let i = 0; i < hull.length; i++) hull.values[i] = scale(hull.at(i), 1 / sqrt(most));
    this.fitter.fit(hull);
    for (let k = 0; k < TERMS; k++) form[k] = this.fitter.form[k] * most;
    for (let g = 0; g < GROUPS; g++) {
      const x = this.directions.xs(g), y = this.directions.ys(g), z = this.directions.zs(g);
      const byX = addScaled(addScaled(scale(x, form[0]), y, 2 * form[3]), z, 2 * form[4]);
      const byY = addScaled(scale(y, form[1]), z, 2 * form[5]);
      const square = add(add(mul(x, byX), mul(y, byY)), mul(z, scale(z, form[2])));
      fitted.along[g] = f32x4.sqrt(f32x4.pmax(square, f32x4.splat(0)));
    }
    for (let k = 0; k < 3; k++) form[k] += SLACK * most;
    return fitted;
  }

  meanOver(fitted: FittedError): f32 {
    this.dropCovered(fitted.form);
    if (this.vectors.length == 0) return 0;
    this.pruner.prune(this.vectors, this.hull);
    findSquaredErrors(this.directions, this.hull, this.squares);
    let sums = f32x4.splat(0);
    for (let g = 0; g < GROUPS; g++) {
      const excess = sub(f32x4.sqrt(loadGroup(this.squares, g)), fitted.along[g]);
      sums = add(sums, f32x4.pmax(excess, f32x4.splat(0)));
    }
    return sumOfLanes(sums) / f32(DIRECTIONS);
  }

  private dropCovered(form: StaticArray<f32>): void {
    const values = padded(this.vectors), count = this.vectors.length;
    let kept = 0;
    for (let i = 0; i < count; i += 4) {
      let beyond = ~Coverage.of(form, values[i], values[i + 1], values[i + 2], values[i + 3]) & 15;
      for (; beyond != 0; beyond &= beyond - 1) values[kept++] = values[i + ctz(beyond)];
    }
    this.vectors.length = kept;
  }
}
