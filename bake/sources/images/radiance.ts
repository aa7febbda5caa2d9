import { srgbToLinear } from "../../../bundle/srgb.ts";
import { decodeRaster } from "./decode.ts";

/** A picture of light: linear RGB for each pixel, top row first. Finite, and never negative. */
export interface Radiance {
  width: number;
  height: number;
  data: Float32Array;
}

/** Decodes a picture as light. `name` stands for it in errors. */
export async function decodeRadiance(bytes: Uint8Array, name: string): Promise<Radiance> {
  const { width, height, channels, maxValue, data } = await decodeRaster(bytes, name);
  const linear = new Float32Array(maxValue + 1).map((_, value) => srgbToLinear(value / maxValue));
  const light = new Float32Array(3 * width * height), step = channels < 3 ? 0 : 1;
  for (let from = 0, to = 0; to < light.length; from += channels, to += 3) {
    for (let k = 0; k < 3; k++) light[to + k] = linear[data[from + k * step]];
  }
  return { width, height, data: light };
}
