import decode from "@jsquash/webp/decode.js";
import type { Raster } from "./raster.ts";

/** Decodes a WebP to RGBA. */
export async function decodeWebp(bytes: Uint8Array): Promise<Raster> {
  const { width, height, data } = await decode(new Uint8Array(bytes).buffer);
  return { width, height, channels: 4, maxValue: 255, data: new Uint8Array(data.buffer) };
}
