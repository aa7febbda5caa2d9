// River erosion by the stream power law. Where uplift and erosion balance, a stream's slope is a
// negative power of the area that it drains; each step moves the land towards that balance, from
// the outlets upstream (as in Braun and Willett's solver). Lengths are in sides of the square.

import { mix } from "./blend.ts";
import type { Chance } from "./chance.ts";
import type { Field } from "./field.ts";

/** Ground that drains less than this is hillside, and stands at its full steepness. */
const HILLSIDE_AREA = 1.6e-4;
const CONCAVITY = 0.48;
/** How far a filled hollow falls from one sample to the next, so that water still crosses it. */
const LAKE_FALL = 1e-6;

/**
 * Moves a square field of `heights` the fraction `rate` of the way to balance, holding its border.
 * `steepness` is the slope of hillsides. Returns the area that drains through each sample.
 */
export function erode(
  heights: Field,
  steepness: Field,
  rate: number,
  chance: Chance,
): Float32Array {
  const { values, columns } = heights;
  const spacing = 1 / (columns - 1);
  const receivers = findReceivers(heights, chance);
  const order = sourcesFirst(receivers);

  const areas = new Float32Array(values.length).fill(spacing * spacing);
  for (const sample of order) areas[receivers[sample]] += areas[sample];

  for (let i = order.length - 1; i >= 0; i--) {
    const sample = order[i], receiver = receivers[sample];
    const offset = Math.abs(sample - receiver);
    const run = offset === 1 || offset === columns ? spacing : spacing * Math.SQRT2;
    const slope = steepness.values[sample] * (1 + areas[sample] / HILLSIDE_AREA) ** -CONCAVITY;
    values[sample] = mix(values[sample], values[receiver] + slope * run, rate);
  }
  return areas;
}

/** The neighbour that each sample drains to, or -1 on the border and in pits. */
function findReceivers({ values, columns, rows }: Field, chance: Chance): Int32Array {
  const receivers = new Int32Array(values.length).fill(-1);
  const offsets = [-1, 1, -columns, columns, -columns - 1, -columns + 1, columns - 1, columns + 1];
  for (let row = 1; row < rows - 1; row++) {
    for (let sample = row * columns + 1; sample < (row + 1) * columns - 1; sample++) {
      let steepest = 0;
      for (let k = 0; k < offsets.length; k++) {
        const neighbour = sample + offsets[k], drop = values[sample] - values[neighbour];
        if (drop <= 0) continue;
        // Without the lottery, every valley would follow one of the grid's eight directions.
        const slope = drop * (k < 4 ? 1 : Math.SQRT1_2) * chance.between(0.3, 1);
        if (slope > steepest) {
          steepest = slope;
          receivers[sample] = neighbour;
        }
      }
    }
  }
  return receivers;
}

/** The samples that drain somewhere, each before its receiver. */
function sourcesFirst(receivers: Int32Array): Uint32Array {
  const waiting = new Int8Array(receivers.length);
  for (const receiver of receivers) if (receiver >= 0) waiting[receiver]++;
  const order = new Uint32Array(receivers.length);
  let count = 0;
  for (let source = 0; source < receivers.length; source++) {
    for (let at = source; waiting[at] === 0 && receivers[at] >= 0; at = receivers[at]) {
      order[count++] = at;
      waiting[at] = -1;
      waiting[receivers[at]]--;
    }
  }
  return order.subarray(0, count);
}

/** Raises every hollow until it drains to the border (Planchon and Darboux, 2002). */
export function fillPits({ values, columns, rows }: Field): void {
  const ground = values.slice();
  for (let row = 1; row < rows - 1; row++) {
    values.fill(Infinity, row * columns + 1, (row + 1) * columns - 1);
  }
  const first = columns + 1, last = values.length - 1 - first;
  for (let lowered = true, step = 1; lowered; step = -step) {
    lowered = false;
    for (let i = step > 0 ? first : last; i >= first && i <= last; i += step) {
      if (values[i] === ground[i]) continue;
      let outlet = Math.min(values[i - 1], values[i + 1]);
      for (let k = i - 1; k <= i + 1; k++) {
        outlet = Math.min(outlet, values[k - columns], values[k + columns]);
      }
      const level = Math.fround(Math.max(ground[i], outlet + LAKE_FALL));
      if (level < values[i]) {
        values[i] = level;
        lowered = true;
      }
    }
  }
}

/** Soil creep: a little diffusion, which rounds off the grid's steps. */
export function creep({ values, columns, rows }: Field): void {
  const before = values.slice();
  for (let row = 1; row < rows - 1; row++) {
    for (let i = row * columns + 1; i < (row + 1) * columns - 1; i++) {
      const mean = (before[i - 1] + before[i + 1] + before[i - columns] + before[i + columns]) / 4;
      values[i] = mix(before[i], mean, 0.3);
    }
  }
}
