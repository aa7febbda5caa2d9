import type { Image } from "./mesh.ts";
import { srgbToLinear } from "../bundle/srgb.ts";

/** How a picture's bytes stand for the quantities that are averaged. */
export type Encoding = "srgb" | "linear";

const STEPS = 2 ** 16 - 1;
/** Linear in either encoding. */
const ALPHA = 3;

/** The picture and its box-filtered halvings, down to one texel. Colours average as light does. */
export function mipChain(image: Image, encoding: Encoding): Image[] {
  const toLinear = encoding === "srgb" ? srgbToLinear : (value: number) => value;
  const decode = new Uint16Array(256).map((_, byte) => Math.round(STEPS * toLinear(byte / 255)));
  // The inverse table: each byte takes over from half way to the one below.
  const encode = new Uint8Array(STEPS + 1);
  for (let byte = 1; byte < 256; byte++) encode.fill(byte, (decode[byte - 1] + decode[byte]) >> 1);

  const levels = [image];
  while (image.width > 1 || image.height > 1) levels.push(image = halve(image, decode, encode));
  return levels;
}

function halve(source: Image, decode: Uint16Array, encode: Uint8Array): Image {
  const width = Math.max(source.width >> 1, 1), height = Math.max(source.height >> 1, 1);
  const data = new Uint8Array(4 * width * height);
  // Along an odd side one box is three texels wide, so that no texel is lost.
  const left = (x: number) => Math.floor(x * source.width / width);
  const top = (y: number) => Math.floor(y * source.height / height);
  for (let y = 0, out = 0; y < height; y++) {
    const y0 = top(y), y1 = top(y + 1);
    for (let x = 0; x < width; x++, out += 4) {
      const x0 = left(x), x1 = left(x + 1);
      for (let channel = 0; channel < 4; channel++) {
        let sum = 0;
        for (let row = y0; row < y1; row++) {
          for (let column = x0; column < x1; column++) {
            const byte = source.data[4 * (row * source.width + column) + channel];
            sum += channel === ALPHA ? byte : decode[byte];
          }
        }
        const mean = Math.round(sum / ((x1 - x0) * (y1 - y0)));
        data[out + channel] = channel === ALPHA ? mean : encode[mean];
      }
    }
  }
  return { width, height, data };
}
