import { convertIndexedToRgb, decode } from "fast-png";
import type { Raster } from "./raster.ts";

/** The largest texture of most GPUs. A header that asks for more is more likely to be damaged. */
const MAX_PIXELS = 16384 ** 2;

/** Decodes a PNG of any colour type and bit depth. */
export function decodePng(bytes: Uint8Array): Raster {
  checkHeader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  const png = decode(bytes);
  const { width, height, channels, depth, palette } = png;
  // A true-colour file may carry a palette too, as a mere suggestion.
  if (palette && channels === 1) {
    const data = convertIndexedToRgb(png);
    return { width, height, channels: palette[0].length, maxValue: 255, data };
  }
  const samples = png.data as Raster["data"];
  const data = depth < 8 ? unpack(samples, width, height, depth) : samples;
  return { width, height, channels, maxValue: 2 ** depth - 1, data };
}

function checkHeader(view: DataView): void {
  const width = view.getUint32(16), height = view.getUint32(20);
  if (width * height === 0 || width * height > MAX_PIXELS) {
    throw new Error(`it claims to be ${width} x ${height} pixels`);
  }
  // fast-png misreads these without a word.
  const depth = view.getUint8(24), interlaced = view.getUint8(28) !== 0;
  if (interlaced && depth < 8) throw new Error("save it with 8 bits a sample, or not interlaced");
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
