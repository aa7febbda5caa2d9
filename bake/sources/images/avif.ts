import decode from "@jsquash/avif/decode.js";
import type { Raster } from "./raster.ts";

/** Decodes an AVIF to eight-bit RGBA. */
export async function decodeAvif(bytes: Uint8Array): Promise<Raster> {
  const { width, height, data } = (await decode(new Uint8Array(bytes).buffer))!;
  return { width, height, channels: 4, maxValue: 255, data: new Uint8Array(data.buffer) };
}
