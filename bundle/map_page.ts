/**
 * A run of one sheet's tiles, coded without loss so that deflate does well on it.
 *
 * The bytes are a plane for each channel, with one byte for every sample, tile after tile. A byte is what
 * is left, modulo 256, of a channel after its prediction from the samples before it:
 *
 * - sRGB: green; then red and blue, each less green's residual.
 * - Normal: the two axes after the one that is predicted to be longest; then that one, predicted
 *   anew as what makes the normal one long.
 */

import { NORMAL_UNIT, NORMAL_ZERO } from "./map_coding.ts";
import { type MapsInfo, tileCounts, tileSamples, tilesPerPage } from "./map_tiles.ts";
import { type MapName, MAPS, mapsOf } from "./maps.ts";

/** Which tiles a page holds. */
export interface MapPageDescription {
  map: MapName;
  resolution: number;
  /** The first tile's rank. */
  first: number;
  count: number;
}

/** A page, readable alone. */
export interface MapPage extends MapPageDescription {
  /** Predicted, but not deflated. */
  bytes: Uint8Array;
}

/** The pages that a surface's maps are cut into: coarse first, and the maps in turn. */
export function mapPagesOf(info: MapsInfo): MapPageDescription[] {
  const pages: MapPageDescription[] = [];
  tileCounts(info.topResolutions).forEach((tiles, resolution) => {
    const step = tilesPerPage(resolution);
    for (let first = 0; first < tiles; first += step) {
      const count = Math.min(step, tiles - first);
      for (const map of mapsOf(info.look)) pages.push({ map, resolution, first, count });
    }
  });
  return pages;
}

/** The exact length of a page's `bytes`, and of its decoded samples. */
export function mapPageSize(page: Omit<MapPageDescription, "first">): number {
  return page.count * tileSamples(page.resolution) * MAPS[page.map].channels;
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
  const { channels, coding } = MAPS[map], size = planes.length / channels;
  const isColor = coding === "srgb";
  const cells = 1 << resolution;
  for (let tile = 0, sample = 0; tile < count; tile++) {
    for (let j = 0; j <= cells; j++) {
      const stride = (cells + 2 - j) * channels;
      for (let i = 0; i + j <= cells; i++, sample++) {
        const at = sample * channels;
        const x = predict(samples, at, channels, stride, i, j);
        if (channels === 1) {
          code(samples, at, planes, sample, x, encoding);
          continue;
        }
        const y = predict(samples, at + 1, channels, stride, i, j);
        const z = predict(samples, at + 2, channels, stride, i, j);
        if (isColor) {
          const greenResidual = code(samples, at + 1, planes, sample, y, encoding) - y;
          code(samples, at, planes, size + sample, x + greenResidual, encoding);
          code(samples, at + 2, planes, 2 * size + sample, z + greenResidual, encoding);
        } else {
          const guesses = x | y << 8 | z << 16;
          const major = longestAxis(x, y, z), second = (major + 1) % 3, third = (major + 2) % 3;
          const a = code(samples, at + second, planes, sample, guesses >> 8 * second, encoding);
          const b = code(
            samples,
            at + third,
            planes,
            size + sample,
            guesses >> 8 * third,
            encoding,
          );
          const rest = unitRest(a, b, guesses >> 8 * major & 255);
          code(samples, at + major, planes, 2 * size + sample, rest, encoding);
        }
      }
    }
  }
}

/** Codes one channel of one sample, and returns its value. Only the guess's low byte counts. */
function code(
  samples: Uint8Array,
  at: number,
  planes: Uint8Array,
  place: number,
  guess: number,
  encoding: boolean,
): number {
  if (encoding) planes[place] = samples[at] - guess;
  else samples[at] = planes[place] + guess;
  return samples[at];
}

/** Guesses a channel at (i, j). Rows shorten, so there is always one above and to the right. */
function predict(
  samples: Uint8Array,
  at: number,
  channels: number,
  stride: number,
  i: number,
  j: number,
): number {
  if (j === 0) return i === 0 ? NORMAL_ZERO : samples[at - channels];
  const up = at - stride;
  if (i === 0) return samples[up];
  const guess = 3 * samples[at - channels] + 2 * (samples[up] - samples[up - channels]) +
      samples[up + channels] + 2 >> 2;
  return guess < 0 ? 0 : guess > 255 ? 255 : guess;
}

function longestAxis(x: number, y: number, z: number): number {
  x = Math.abs(x - NORMAL_ZERO);
  y = Math.abs(y - NORMAL_ZERO);
  z = Math.abs(z - NORMAL_ZERO);
  return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
}

/** The byte that makes a normal with the bytes `a` and `b` one long, on the side of `guess`. */
function unitRest(a: number, b: number, guess: number): number {
  a -= NORMAL_ZERO;
  b -= NORMAL_ZERO;
  const squared = NORMAL_UNIT * NORMAL_UNIT - a * a - b * b;
  const rest = Math.sqrt(Math.max(squared, 0)) + 0.5 | 0;
  return guess < NORMAL_ZERO ? NORMAL_ZERO - rest : NORMAL_ZERO + rest;
}
