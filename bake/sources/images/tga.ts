import { TGALoader } from "three/addons/loaders/TGALoader.js";
import { CUT_OFF, viewOf } from "./picture_format.ts";
import { fillUnusedAlpha, type Raster } from "./raster.ts";

const HEADER_BYTES = 18;
/** Bits of the picture type. */
const KIND = 3, TRUE_COLOR = 2, RUN_LENGTH = 8;

/** Decodes a Targa picture to RGBA. */
export function decodeTga(bytes: Uint8Array): Raster {
  const header = viewOf(bytes);
  const type = header.getUint8(2), depth = header.getUint8(16);
  // The loader paints the rest of a cut-off picture black.
  if (endOfPixels(header, type, depth / 8) > bytes.length) throw new Error(CUT_OFF);
  const { width, height, data } = new TGALoader().parse(new Uint8Array(bytes).buffer);
  // Writers do not agree on what the spare bit of a 16-bit colour means.
  if ((type & KIND) === TRUE_COLOR && depth === 16) {
    for (let i = 3; i < data.length; i += 4) data[i] = 255;
  }
  return { width, height, channels: 4, maxValue: 255, data: fillUnusedAlpha(data) };
}

function endOfPixels(file: DataView, type: number, pixelBytes: number): number {
  const paletteBytes = file.getUint8(1) * file.getUint16(5, true) * (file.getUint8(7) >> 3);
  let end = HEADER_BYTES + file.getUint8(0) + paletteBytes;
  let pixels = file.getUint16(12, true) * file.getUint16(14, true);
  if (!(type & RUN_LENGTH)) return end + pixels * pixelBytes;
  while (pixels > 0) {
    const packet = file.getUint8(end), count = packet % 128 + 1;
    end += 1 + (packet < 128 ? count : 1) * pixelBytes;
    pixels -= count;
  }
  return end;
}
