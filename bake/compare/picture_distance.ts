/** How two pictures of one size differ. */
import type { Image } from "../mesh.ts";
import { isOpaque, type Picture, readRow, WHITE } from "./picture.ts";
import { localSimilarityOf, type Plane, type Similarity, similarityOf } from "./ssim.ts";

/** Differences are of red, green and blue, where white is 255. Similarities are of luma. */
export interface PictureDistance extends Similarity {
  rmse: number;
  maxDifference: number;
}

/** Every measure. With transparency, each is the worse of its values over black and over white. */
export async function pictureDistance(a: Picture, b: Picture): Promise<PictureDistance> {
  const all: PictureDistance[] = [];
  for (const backdrop of backdropsFor(a, b)) {
    let [squares, maxDifference] = [0, 0];
    for (const row of differences(a, b, backdrop)) {
      for (let i = 0; i < row.length; i++) {
        squares += row[i] * row[i];
        if (row[i] > maxDifference) maxDifference = row[i];
      }
    }
    const rmse = Math.sqrt(squares / (3 * a.width * a.height));
    const similarity = await similarityOf(lumaOf(a, backdrop), lumaOf(b, backdrop));
    all.push({ rmse, maxDifference, ...similarity });
  }
  const each = (key: keyof PictureDistance) => all.map((distance) => distance[key]);
  return {
    rmse: Math.max(...each("rmse")),
    ssim: Math.min(...each("ssim")),
    msSsim: Math.min(...each("msSsim")),
    msSsimStar: Math.min(...each("msSsimStar")),
    maxDifference: Math.max(...each("maxDifference")),
    scales: all[0].scales,
  };
}

/** SSIM round each pixel, over black. */
export function ssimMap(a: Picture, b: Picture): Promise<Float32Array> {
  checkSizes(a, b);
  return localSimilarityOf(lumaOf(a, 0), lumaOf(b, 0));
}

/** Each channel's absolute difference, scaled so that one of `brightest` is 255. */
export function differencePicture(a: Picture, b: Picture, brightest: number): Image {
  const { width, height } = a, gain = WHITE / (brightest || WHITE);
  const rgba = new Uint8ClampedArray(4 * width * height);
  for (const backdrop of backdropsFor(a, b)) {
    let to = 0;
    for (const row of differences(a, b, backdrop)) {
      for (let from = 0; from < row.length; from += 3, to += 4) {
        for (let k = 0; k < 3; k++) rgba[to + k] = Math.max(rgba[to + k], gain * row[from + k]);
        rgba[to + 3] = WHITE;
      }
    }
  }
  return { width, height, data: new Uint8Array(rgba.buffer) };
}

/** Any one backdrop would hide the difference between a hole and paint of its own colour. */
function backdropsFor(a: Picture, b: Picture): number[] {
  return isOpaque(a) && isOpaque(b) ? [0] : [0, WHITE];
}

/** The absolute differences of each row in turn, in one array. */
function* differences(a: Picture, b: Picture, backdrop: number): Generator<Float64Array> {
  checkSizes(a, b);
  const [first, second] = [new Float64Array(3 * a.width), new Float64Array(3 * a.width)];
  for (let y = 0; y < a.height; y++) {
    readRow(a, y, backdrop, first);
    readRow(b, y, backdrop, second);
    for (let i = 0; i < first.length; i++) first[i] = Math.abs(first[i] - second[i]);
    yield first;
  }
}

function lumaOf(picture: Picture, backdrop: number): Plane {
  const { width, height } = picture;
  const data = new Float32Array(width * height), rgb = new Float64Array(3 * width);
  for (let y = 0; y < height; y++) {
    readRow(picture, y, backdrop, rgb);
    for (let x = 0; x < width; x++) {
      data[y * width + x] = 0.299 * rgb[3 * x] + 0.587 * rgb[3 * x + 1] + 0.114 * rgb[3 * x + 2];
    }
  }
  return { width, height, data };
}

function checkSizes(a: Picture, b: Picture): void {
  if (a.width === b.width && a.height === b.height) return;
  throw new RangeError(`Cannot compare ${a.width}x${a.height} pixels with ${b.width}x${b.height}`);
}
