import { convertIndexedToRgb, decode } from "fast-png";
import type { Raster } from "./raster.ts";

/** Places in the header. */
const DEPTH_AT = 24, INTERLACE_AT = 28;

/** Decodes a PNG of any colour type and bit depth. */
export function decodePng(bytes: Uint8Array): Raster {
  // fast-png misreads these without a word.
  if (bytes[INTERLACE_AT] && bytes[DEPTH_AT] < 8) {
    throw new Error("save it with 8 bits a sample, or not interlaced");
  }
  const png = decode(bytes);
  const { width, height, channels, depth, palette, transparency } = png;
  // A true-colour file may carry a palette too, as a mere suggestion.
  if (palette && channels === 1) {
    const data = convertIndexedToRgb(png);
    return { width, height, channels: palette[0].length, maxValue: 255, data };
  }
  const samples = png.data as Raster["data"];
  const data = depth < 8 ? unpack(samples, width, height, depth) : samples;
  const raster = { width, height, channels, maxValue: 2 ** depth - 1, data };
  return transparency?.length === channels ? withColorKey(raster, transparency) : raster;
}

/** Adds an alpha that is clear wherever a pixel equals `key`. */
function withColorKey(raster: Raster, key: Uint16Array): Raster {
  const { width, height, channels, maxValue, data } = raster;
  const keyed = new (maxValue > 255 ? Uint16Array : Uint8Array)((channels + 1) * width * height);
  for (let from = 0, to = 0; to < keyed.length;) {
    let isKey = true;
    for (let k = 0; k < channels; k++) {
      if (data[from] !== key[k]) isKey = false;
      keyed[to++] = data[from++];
    }
    keyed[to++] = isKey ? 0 : maxValue;
  }
  return { ...raster, channels: channels + 1, data: keyed };
}

/** Gives each sample a byte. Packed rows start on a byte, highest bits first. */
function unpack(packed: Raster["data"], width: number, height: number, depth: number): Uint8Array {
  const rowBytes = Math.ceil(width * depth / 8);
  return new Uint8Array(width * height).map((_, pixel) => {
    const bit = pixel % width * depth;
    const byte = packed[Math.floor(pixel / width) * rowBytes + (bit >> 3)];
    return (byte >> (8 - depth - bit % 8)) & (2 ** depth - 1);
  });
}
