// The masking kernel. Its host is ../masking_map.ts.

import { filledIn } from "./coverage.ts";
import { jpeg2000Map } from "./jpeg2000.ts";
import { Plane } from "./plane.ts";
import { sarnoffMap } from "./sarnoff.ts";

/** Luminance above this many whites counts as this many, which keeps energies finite. */
const BRIGHTEST: f32 = 1e4;

/** Overwrites `pixels` with their map. Those where `covered` is 0 are not read, and get 0. */
export function mask(
  pixels: StaticArray<f32>,
  covered: StaticArray<u8>,
  width: i32,
  isWavelet: bool,
): void {
  const height = pixels.length / width, coverage = new Plane(width, height);
  let luminance = coverage.blank(), hasGaps = false;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (covered[i]) coverage.put(x, y, 1);
      else hasGaps = true;
      // Also false for NaN.
      if (pixels[i] > 0) luminance.put(x, y, min(pixels[i], BRIGHTEST));
    }
  }
  if (hasGaps) luminance = filledIn(luminance, coverage);
  const map = isWavelet ? jpeg2000Map(luminance, coverage) : sarnoffMap(luminance, coverage);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) pixels[i] = covered[i] ? map.at(x, y) : 0;
  }
}
