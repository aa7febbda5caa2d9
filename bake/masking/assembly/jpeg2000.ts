// Qu and Meyer 2008, section 4.2: how much coarser JPEG 2000's visual masking would quantize each
// wavelet coefficient, as a mean over the bands.

import { Pooling } from "./coverage.ts";
import { BINOMIAL, decimate, expand, filter, reduce, type Taps } from "./filters.ts";
import { atLeast, atMost, plus, power, times } from "./lanes.ts";
import type { Plane } from "./plane.ts";

const LEVELS: i32 = 3;
/** The 9/7 wavelet's analysis filters, each with a gain of 1 in its own band. */
// deno-fmt-ignore
const LOW: Taps = [
  0.026749, -0.016864, -0.078223, 0.266864, 0.602948, 0.266864, -0.078223, -0.016864, 0.026749,
];
const HIGH: Taps = [0.045636, -0.028772, -0.295636, 0.557544, -0.295636, -0.028772, 0.045636];
const NEIGHBOURHOOD: Taps = [0.2, 0.2, 0.2, 0.2, 0.2];

/** Equation 1, with the recommended values for 8 bits. */
const ALPHA: f32 = 0.7;
const BETA: f32 = 0.2;
const A: f32 = 2.3909;

/** What the map gives for each step by which the quantizer widens. It matches the other method. */
const ELEVATION_WEIGHT: f32 = 0.375;

export function jpeg2000Map(luminance: Plane, coverage: Plane): Plane {
  // A codec sees a display's code values, which are about even to the eye.
  const codes = luminance.blank();
  for (let i = 0; i < codes.size; i += 4) codes.store(i, times(srgb(luminance.load(i)), 255));
  const map = elevations(codes, coverage, LEVELS), weight = ELEVATION_WEIGHT / f32(LEVELS * 3);
  for (let i = 0; i < map.size; i += 4) map.store(i, times(atLeast(map.load(i), 0), weight));
  return map;
}

function srgb(linear: v128): v128 {
  const curve = plus(times(power(linear, 1 / 2.4), 1.055), -0.055);
  return v128.bitselect(times(linear, 12.92), curve, f32x4.le(linear, f32x4.splat(0.0031308)));
}

/** The sum of the elevations, less 1 each, over the three bands of each of `levels`. */
function elevations(picture: Plane, coverage: Plane, levels: i32): Plane {
  const covered = reduce(coverage);
  const sum = levels == 1
    ? covered.blank()
    : elevations(decimate(filter(picture, LOW, LOW)), covered, levels - 1);
  const near = new Pooling(covered, BINOMIAL), around = new Pooling(covered, NEIGHBOURHOOD);
  addBand(sum, decimate(filter(picture, HIGH, LOW)), near, around);
  addBand(sum, decimate(filter(picture, LOW, HIGH)), near, around);
  addBand(sum, decimate(filter(picture, HIGH, HIGH)), near, around);
  return expand(sum, picture);
}

function addBand(sum: Plane, band: Plane, near: Pooling, around: Pooling): void {
  const own = band.blank(), lent = band.blank();
  for (let i = 0; i < band.size; i += 4) {
    const size = f32x4.abs(band.load(i));
    own.store(i, power(atLeast(size, 1), 1 - ALPHA));
    // The codec's neighbours are quantized. Without that dead zone, so low a power would make
    // rounding noise mask half as well as a bold pattern.
    const kept = atMost(atLeast(plus(size, -0.5), 0), 1);
    lent.store(i, f32x4.mul(kept, power(size, BETA)));
  }
  const self = near.mean(own), neighbours = around.mean(lent);
  for (let i = 0; i < band.size; i += 4) {
    const elevation = f32x4.mul(atLeast(self.load(i), 1), plus(times(neighbours.load(i), A), 1));
    sum.add(i, plus(elevation, -1));
  }
}
