import type { Image } from "../../mesh.ts";

/** A decoded picture at its full precision, top row first. */
export interface Raster {
  width: number;
  height: number;
  /** 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA. */
  channels: number;
  /** The value of white. */
  maxValue: number;
  data: Uint8Array | Uint16Array;
}

/** The picture as eight-bit RGBA. */
export function toImage({ width, height, channels, maxValue, data }: Raster): Image {
  if (channels === 4 && data instanceof Uint8Array) return { width, height, data };
  const rgba = new Uint8Array(4 * width * height);
  const scale = 255 / maxValue, colorStep = channels < 3 ? 0 : 1, hasAlpha = channels % 2 === 0;
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let k = 0; k < 3; k++) rgba[to + k] = Math.round(data[from + k * colorStep] * scale);
    rgba[to + 3] = hasAlpha ? Math.round(data[from + channels - 1] * scale) : 255;
  }
  return { width, height, data: rgba };
}

/** Each pixel's grey value, the mean of its colours, scaled so that white is `white`. */
export function toGray(
  { width, height, channels, maxValue, data }: Raster,
  white: number,
): Float32Array {
  const gray = new Float32Array(width * height);
  for (let pixel = 0, i = 0; pixel < gray.length; pixel++, i += channels) {
    const value = channels < 3 ? data[i] : (data[i] + data[i + 1] + data[i + 2]) / 3;
    gray[pixel] = value / maxValue * white;
  }
  return gray;
}

/** Makes RGBA pixels opaque if all their alphas are 0, which is how old formats write "none". */
export function fillUnusedAlpha(rgba: Uint8Array): Uint8Array {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== 0) return rgba;
  for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
  return rgba;
}
