// Keeps the border of the covered pixels from counting as a pattern, or as a lack of one.

import { blur, expand, reduce, type Taps } from "./filters.ts";
import { atLeast, atMost, times, TINY } from "./lanes.ts";
import { type Plane, product } from "./plane.ts";

/** The picture, with the covered pixels continued smoothly over the rest, by pull and push. */
export function filledIn(picture: Plane, coverage: Plane): Plane {
  return pullPush(product(picture, coverage), coverage);
}

function pullPush(weighted: Plane, weights: Plane): Plane {
  const result = quotient(weighted, weights);
  if (result.width == 1 && result.height == 1) return result;
  const coarse = expand(pullPush(reduce(weighted), reduce(weights)), result);
  for (let i = 0; i < result.size; i += 4) {
    const trust = atMost(times(weights.load(i), 4), 1);
    const detail = f32x4.sub(result.load(i), coarse.load(i));
    result.store(i, f32x4.add(coarse.load(i), f32x4.mul(trust, detail)));
  }
  return result;
}

/** Local means over the covered pixels alone. */
export class Pooling {
  readonly totals: Plane;

  constructor(readonly coverage: Plane, readonly taps: Taps) {
    this.totals = blur(coverage, taps);
  }

  mean(values: Plane): Plane {
    return quotient(blur(product(values, this.coverage), this.taps), this.totals);
  }
}

function quotient(sums: Plane, weights: Plane): Plane {
  const result = sums.blank();
  for (let i = 0; i < sums.size; i += 4) {
    result.store(i, f32x4.div(sums.load(i), atLeast(weights.load(i), TINY)));
  }
  return result;
}
