/** The structural similarity of two pictures (Wang, Bovik, Sheikh and Simoncelli 2004). */
import type { Image } from "../mesh.ts";

/** A Gaussian window of 11 pixels a side. */
const RADIUS = 5, SIGMA = 1.5;
const C1 = (0.01 * 255) ** 2, C2 = (0.03 * 255) ** 2;

/** SSIM round each pixel, of the pictures' luma. A window is cut off at the border. */
export function ssimMap(a: Image, b: Image): Float64Array {
  const { width, height } = a, x = lumaOf(a), y = lumaOf(b);
  const local = (values: Float64Array): Float64Array =>
    blurredAndTurned(blurredAndTurned(values, width, height), height, width);
  const [meanX, meanY] = [local(x), local(y)];
  const squares = local(x.map((value, i) => value * value + y[i] * y[i]));
  const products = local(x.map((value, i) => value * y[i]));
  return meanX.map((mx, i) => {
    const both = mx * meanY[i], each = mx * mx + meanY[i] * meanY[i];
    return (2 * both + C1) / (each + C1) * (2 * (products[i] - both) + C2) /
      (squares[i] - each + C2);
  });
}

function lumaOf({ width, height, data }: Image): Float64Array {
  return new Float64Array(width * height)
    .map((_, i) => 0.299 * data[4 * i] + 0.587 * data[4 * i + 1] + 0.114 * data[4 * i + 2]);
}

/** Blurs the rows, and makes columns of them. */
function blurredAndTurned(values: Float64Array, width: number, height: number): Float64Array {
  const weights = new Float64Array(2 * RADIUS + 1)
    .map((_, i) => Math.exp(-((i - RADIUS) ** 2) / (2 * SIGMA ** 2)));
  const turned = new Float64Array(values.length);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let sum = 0, total = 0;
      for (let at = Math.max(x - RADIUS, 0); at <= Math.min(x + RADIUS, width - 1); at++) {
        sum += weights[at - x + RADIUS] * values[y * width + at];
        total += weights[at - x + RADIUS];
      }
      turned[x * height + y] = sum / total;
    }
  }
  return turned;
}
