// Separable filters and the steps of a pyramid. Borders are mirrored.

import { times } from "./lanes.ts";
import { mirrored, Plane } from "./plane.ts";

/** An odd number of weights, centred on the pixel. */
export type Taps = StaticArray<f32>;

export const BINOMIAL: Taps = [0.0625, 0.25, 0.375, 0.25, 0.0625];

export function gaussian(radius: i32, sigma: f32): Taps {
  const taps = new StaticArray<f32>(2 * radius + 1);
  let sum: f32 = 0;
  for (let k = 0; k < taps.length; k++) {
    const x = f32(k - radius) / sigma;
    sum += taps[k] = Mathf.exp(-0.5 * x * x);
  }
  for (let k = 0; k < taps.length; k++) taps[k] /= sum;
  return taps;
}

/** Filters rows with `across` and columns with `down`. */
export function filter(source: Plane, across: Taps, down: Taps): Plane {
  const result = source.blank(), width = source.width, stride = source.stride;
  const margin = across.length >> 1, row = new Plane(stride + 2 * margin, 1);
  for (let y = 0; y < source.height; y++) {
    row.values.fill(0);
    for (let k = 0; k < down.length; k++) {
      const start = stride * mirrored(y + k - (down.length >> 1), source.height);
      addScaled(row, margin, source, start, stride, down[k]);
    }
    for (let x = 1; x <= margin; x++) {
      row.values[margin - x] = row.values[margin + mirrored(-x, width)];
      row.values[margin + width - 1 + x] = row.values[margin + mirrored(width - 1 + x, width)];
    }
    for (let k = 0; k < across.length; k++) {
      addScaled(result, y * stride, row, k, stride, across[k]);
    }
  }
  return result;
}

function addScaled(sum: Plane, to: i32, source: Plane, from: i32, count: i32, weight: f32): void {
  let target = changetype<usize>(sum.values) + (usize(to) << 2);
  let term = changetype<usize>(source.values) + (usize(from) << 2);
  for (const end = target + (usize(count) << 2); target < end; target += 16, term += 16) {
    v128.store(target, f32x4.add(v128.load(target), times(v128.load(term), weight)));
  }
}

export function blur(source: Plane, taps: Taps): Plane {
  return filter(source, taps, taps);
}

/** The pixels whose coordinates are both even. */
export function decimate(source: Plane): Plane {
  const result = new Plane((source.width + 1) >> 1, (source.height + 1) >> 1);
  for (let y = 0; y < result.height; y++) {
    for (let x = 0; x < result.width; x++) result.put(x, y, source.at(2 * x, 2 * y));
  }
  return result;
}

/** The next level of a Gaussian pyramid. */
export function reduce(source: Plane): Plane {
  return decimate(blur(source, BINOMIAL));
}

/** The way back from `reduce`, to the size of `finer`. */
export function expand(source: Plane, finer: Plane): Plane {
  const spread = finer.blank();
  // Zeros go between the pixels, except along a side of one pixel.
  const gain = f32(min(finer.width, 2) * min(finer.height, 2));
  for (let y = 0; y < source.height; y++) {
    for (let x = 0; x < source.width; x++) spread.put(2 * x, 2 * y, gain * source.at(x, y));
  }
  return blur(spread, BINOMIAL);
}
