import { Buffer } from "node:buffer";
import { decode } from "bmp-ts";
import { fillUnusedAlpha, type Raster } from "./raster.ts";

/** Decodes a Windows bitmap to RGBA. */
export function decodeBmp(bytes: Uint8Array): Raster {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  // Its size has been checked against our own limit.
  const { width, height, data } = decode(file, { toRGBA: true, maxResolutionInMP: Infinity });
  const rgba = new Uint8Array(data.buffer, data.byteOffset, data.length);
  return { width, height, channels: 4, maxValue: 255, data: fillUnusedAlpha(rgba) };
}
