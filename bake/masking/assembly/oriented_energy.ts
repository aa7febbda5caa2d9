// Energy in four orientations, from the second derivative of a Gaussian and its Hilbert transform.
// Both are steered from separable filters (Freeman and Adelson 1991).

import { filter, type Taps } from "./filters.ts";
import { times } from "./lanes.ts";
import type { Plane } from "./plane.ts";

export const ORIENTATIONS = 4;
/** In cycles a pixel. */
export const PEAK_FREQUENCY: f32 = 0.25;

const RADIUS = 3;
/** The pair peaks at 2 radians for each unit of x. */
const SPACING: f32 = Mathf.PI * PEAK_FREQUENCY;
/** Shared between rows and columns, it makes the gain 1 at the peak. */
const GAIN: f32 = SPACING / 1.4593;

/** (c0 + c1 x + c2 x² + c3 x³) exp(-x²). */
function tapsOf(c0: f32, c1: f32, c2: f32, c3: f32): Taps {
  const taps = new StaticArray<f32>(2 * RADIUS + 1);
  for (let k = 0; k < taps.length; k++) {
    const x = SPACING * f32(k - RADIUS);
    taps[k] = GAIN * (c0 + x * (c1 + x * (c2 + x * c3))) * Mathf.exp(-x * x);
  }
  return taps;
}

/** At 0, 90, 45 and 135 degrees. A grating of amplitude a gives a², whatever its phase. */
export function orientedEnergies(band: Plane): StaticArray<Plane> {
  const bell = tapsOf(1, 0, 0, 0), slope = tapsOf(0, 1, 0, 0);
  const even = tapsOf(-0.9213, 0, 1.8426, 0), odd = tapsOf(0, -2.2044, 0, 0.978);
  const oddMixed = tapsOf(-0.735, 0, 0.978, 0);
  const xx = filter(band, even, bell), yy = filter(band, bell, even);
  const xy = filter(band, slope, slope);
  const xxx = filter(band, odd, bell), yyy = filter(band, bell, odd);
  const xxy = filter(band, oddMixed, slope), xyy = filter(band, slope, oddMixed);

  const cube: f32 = 0.5 * Mathf.SQRT1_2;
  for (let i = 0; i < band.size; i += 4) {
    // The two diagonals share each term but for its sign.
    const evenSame = times(f32x4.add(xx.load(i), yy.load(i)), 0.5);
    const evenFlips = times(xy.load(i), 1.8426);
    const oddSame = times(f32x4.add(xxx.load(i), times(xyy.load(i), 3)), cube);
    const oddFlips = times(f32x4.add(yyy.load(i), times(xxy.load(i), 3)), cube);
    xx.store(i, energy(xx.load(i), xxx.load(i)));
    yy.store(i, energy(yy.load(i), yyy.load(i)));
    xxy.store(i, energy(f32x4.add(evenSame, evenFlips), f32x4.add(oddSame, oddFlips)));
    xyy.store(i, energy(f32x4.sub(evenSame, evenFlips), f32x4.sub(oddSame, oddFlips)));
  }
  return [xx, yy, xxy, xyy];
}

function energy(even: v128, odd: v128): v128 {
  return f32x4.add(f32x4.mul(even, even), f32x4.mul(odd, odd));
}
