/**
 * A run of one sheet's tiles, coded without loss so that deflate does well on it.
 *
 * The bytes are three planes, each with one byte for every sample, tile after tile. A byte is what
 * is left, modulo 256, of a channel after its prediction from the samples before it:
 *
 * - Colour: green; then red and blue, each less green's residual.
 * - Normal: the two axes after the one that is predicted to be longest; then that one, predicted
 *   anew as what makes the normal one long.
 */

import { NORMAL_UNIT, NORMAL_ZERO } from "./map_coding.ts";
import {
  type MapName,
  type MapsInfo,
  mapsOf,
  SAMPLE_BYTES,
  tileCounts,
  tileSamples,
} from "./map_tiles.ts";

/** Which tiles a page holds. */
export interface MapPageDescription {
  map: MapName;
  resolution: number;
  /** The first tile's rank. It is even, so that a page fills whole blocks of the atlas. */
  first: number;
  count: number;
}

/** A page, readable alone. */
export interface MapPage extends MapPageDescription {
  /** Predicted, but not deflated. */
  bytes: Uint8Array;
}

/** A page holds about this many samples, or two tiles if that is more. */
const PAGE_SAMPLES = 1 << 16;

/** The pages that a surface's maps are cut into, coarse first. */
export function mapPagesOf(info: MapsInfo): MapPageDescription[] {
  const pages: MapPageDescription[] = [];
  tileCounts(info.topResolutions).forEach((tiles, resolution) => {
    const step = 2 * Math.max(1, Math.round(PAGE_SAMPLES / (2 * tileSamples(resolution))));
    for (const map of mapsOf(info)) {
      for (let first = 0; first < tiles; first += step) {
        pages.push({ map, resolution, first, count: Math.min(step, tiles - first) });
      }
    }
  });
  return pages;
}

/** The exact length of a page's `bytes`, and of its decoded samples. */
export function mapPageSize(page: Pick<MapPageDescription, "resolution" | "count">): number {
  return page.count * tileSamples(page.resolution) * SAMPLE_BYTES;
}

/** Codes the samples of the described tiles. */
export function encodeMapPage(description: MapPageDescription, samples: Uint8Array): MapPage {
  const bytes = new Uint8Array(mapPageSize(description));
  transcode(description, samples, bytes, true);
  return { ...description, bytes };
}

/** A page's samples, tile after tile. */
export function decodeMapPage(page: MapPage): Uint8Array {
  const size = mapPageSize(page);
  if (page.bytes.length !== size) {
    throw new RangeError(`A map page has ${page.bytes.length} bytes, but its tiles take ${size}`);
  }
  const samples = new Uint8Array(size);
  transcode(page, samples, page.bytes, false);
  return samples;
}

/** Fills `planes` from `samples`, or the reverse. One walk serves both, so they cannot disagree. */
function transcode(
  { map, resolution, count }: MapPageDescription,
  samples: Uint8Array,
  planes: Uint8Array,
  encoding: boolean,
): void {
  const planeSize = planes.length / SAMPLE_BYTES;
  const isColor = map === "color";
  const guess = new Uint8ClampedArray(SAMPLE_BYTES);
  let sample = 0;

  /** Codes one channel of the current sample, and returns its value. */
  const code = (plane: number, channel: number, predicted: number): number => {
    const at = sample * SAMPLE_BYTES + channel;
    if (encoding) planes[plane * planeSize + sample] = samples[at] - predicted;
    else samples[at] = planes[plane * planeSize + sample] + predicted;
    return samples[at];
  };

  const cells = 1 << resolution;
  for (let tile = 0; tile < count; tile++) {
    for (let j = 0; j <= cells; j++) {
      const rowAbove = cells + 2 - j;
      for (let i = 0; i + j <= cells; i++, sample++) {
        predict(guess, samples, sample, sample - rowAbove, i, j);
        if (isColor) {
          const greenResidual = code(0, 1, guess[1]) - guess[1];
          code(1, 0, guess[0] + greenResidual);
          code(2, 2, guess[2] + greenResidual);
        } else {
          const major = longestAxis(guess);
          const second = (major + 1) % 3, third = (major + 2) % 3;
          const a = code(0, second, guess[second]) - NORMAL_ZERO;
          const b = code(1, third, guess[third]) - NORMAL_ZERO;
          const rest = Math.sqrt(Math.max(NORMAL_UNIT * NORMAL_UNIT - a * a - b * b, 0)) + 0.5 | 0;
          code(2, major, guess[major] < NORMAL_ZERO ? NORMAL_ZERO - rest : NORMAL_ZERO + rest);
        }
      }
    }
  }
}

/** Guesses the sample at (i, j). Rows shorten, so there is always one above and to the right. */
function predict(
  guess: Uint8ClampedArray,
  samples: Uint8Array,
  sample: number,
  sampleAbove: number,
  i: number,
  j: number,
): void {
  for (let channel = 0; channel < SAMPLE_BYTES; channel++) {
    const left = (sample - 1) * SAMPLE_BYTES + channel;
    const up = sampleAbove * SAMPLE_BYTES + channel;
    if (j === 0) guess[channel] = i === 0 ? NORMAL_ZERO : samples[left];
    else if (i === 0) guess[channel] = samples[up];
    else {
      const upLeft = samples[up - SAMPLE_BYTES], upRight = samples[up + SAMPLE_BYTES];
      guess[channel] = (3 * samples[left] + 2 * samples[up] - 2 * upLeft + upRight + 2) >> 2;
    }
  }
}

function longestAxis(normal: Uint8ClampedArray): number {
  const x = Math.abs(normal[0] - NORMAL_ZERO);
  const y = Math.abs(normal[1] - NORMAL_ZERO);
  const z = Math.abs(normal[2] - NORMAL_ZERO);
  return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
}
