/**
 * The structural similarity of two grey pictures: SSIM (Wang, Bovik, Sheikh and Simoncelli 2004),
 * MS-SSIM (Wang, Simoncelli and Bovik 2003) and MS-SSIM* (Rouse and Hemami 2008).
 */
import { Kernel } from "../kernel/kernel.ts";
import { type Exports, KERNEL } from "./kernel.ts";

/** Grey values, top row first. White is 255. */
export interface Plane {
  width: number;
  height: number;
  data: Float32Array;
}

/** Each is 1 for equal pictures. */
export interface Similarity {
  /** It can fall to -1, for a picture and its negative. */
  ssim: number;
  msSsim: number;
  msSsimStar: number;
  /** How many scales the last two cover: 5, unless the pictures are small. */
  scales: number;
}

/** Means over a picture of the kernel's `Sums`. */
type Terms = Record<"whole" | "luminance" | "contrast" | "structure", number>;

const GAUSSIAN_SIDE = 11, SIGMA = 1.5, BOX_SIDE = 8;
/** The exponent of each scale, the finest first. */
const EXPONENTS = [0.0448, 0.2856, 0.3001, 0.2363, 0.1333];
/** Rows go through the kernel in bands, so that it holds little of a large picture. */
const BAND_ROWS = 128;

/** All three measures of two planes of one size. */
export async function similarityOf(a: Plane, b: Plane): Promise<Similarity> {
  const kernel = await Kernel.load<Exports>(KERNEL);
  const plain: Terms[] = [], star: Terms[] = [];
  do {
    plain.push(termsOf(kernel, a, b, false));
    star.push(termsOf(kernel, a, b, true));
    [a, b] = [halved(a), halved(b)];
  } while (plain.length < EXPONENTS.length && Math.min(a.width, a.height) >= GAUSSIAN_SIDE);

  // Luminance counts at the coarsest scale alone.
  const last = plain.length - 1;
  return {
    ssim: plain[0].whole,
    msSsim: acrossScales(plain.map((terms, i) => i < last ? terms.structure : terms.whole)),
    msSsimStar: acrossScales(
      star.map((terms, i) => terms.contrast * terms.structure * (i < last ? 1 : terms.luminance)),
    ),
    scales: plain.length,
  };
}

/** SSIM round each pixel. Near the border, that of the nearest window that fits. */
export async function localSimilarityOf(a: Plane, b: Plane): Promise<Float32Array> {
  const { width, height } = a, map = new Float32Array(width * height);
  const [columns, rows] = [width, height].map((side) => Math.max(side - GAUSSIAN_SIDE, 0) + 1);
  const places = new Float32Array(columns * rows);
  termsOf(await Kernel.load<Exports>(KERNEL), a, b, false, places);
  const nearest = (at: number, side: number, count: number) =>
    Math.min(Math.max(at - (side - count >> 1), 0), count - 1);
  return map.map((_, i) =>
    places[nearest(i / width | 0, height, rows) * columns + nearest(i % width, width, columns)]
  );
}

function termsOf(
  kernel: Kernel<Exports>,
  a: Plane,
  b: Plane,
  isStar: boolean,
  map?: Float32Array,
): Terms {
  const { width, height } = a, across = windowFor(width, isStar), down = windowFor(height, isStar);
  const columns = width - across.length + 1, rows = height - down.length + 1;
  const sums = [0, 0, 0, 0];
  for (let top = 0; top < rows; top += BAND_ROWS) {
    kernel.reset();
    const count = Math.min(BAND_ROWS, rows - top), bottom = top + count + down.length - 1;
    const [x, y] = [a, b].map(({ data }) => kernel.put(data.subarray(top * width, bottom * width)));
    const band = kernel.exports.allocate(Float32Array.BYTES_PER_ELEMENT * columns * count);
    const found = kernel.exports
      .similarity(x, y, width, kernel.put(across), kernel.put(down), isStar, band);
    kernel.view(Float64Array, found).forEach((sum, i) => sums[i] += sum);
    map?.set(kernel.view(Float32Array, band), top * columns);
  }
  const [whole, luminance, contrast, structure] = sums.map((sum) => sum / (columns * rows));
  return { whole, luminance, contrast, structure };
}

/** A window's weights along one axis, cut down to a picture's `side` if that is less. */
function windowFor(side: number, isStar: boolean): Float64Array {
  const length = Math.min(side, isStar ? BOX_SIDE : GAUSSIAN_SIDE);
  const weights = new Float64Array(length)
    .map((_, i) => isStar ? 1 : Math.exp(-((i - (length - 1) / 2) ** 2) / (2 * SIGMA ** 2)));
  const total = sumOf(weights);
  return weights.map((weight) => weight / total);
}

/** Fewer scales share out the exponents of all five. A negative term has no power, and is 0. */
function acrossScales(terms: number[]): number {
  const stretch = sumOf(EXPONENTS) / sumOf(EXPONENTS.slice(0, terms.length));
  return terms.reduce(
    (product, term, i) => product * Math.min(Math.max(term, 0), 1) ** (stretch * EXPONENTS[i]),
    1,
  );
}

/** The mean of each 2 x 2 pixels. An odd last row or column is repeated. */
function halved({ width, height, data }: Plane): Plane {
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const half = new Float32Array(columns * rows);
  for (let y = 0; y < rows; y++) {
    const upper = 2 * y * width, lower = Math.min(2 * y + 1, height - 1) * width;
    for (let x = 0; x < columns; x++) {
      const left = 2 * x, right = Math.min(left + 1, width - 1);
      half[y * columns + x] =
        (data[upper + left] + data[upper + right] + data[lower + left] + data[lower + right]) / 4;
    }
  }
  return { width: columns, height: rows, data: half };
}

function sumOf(values: Iterable<number>): number {
  return [...values].reduce((sum, value) => sum + value, 0);
}
