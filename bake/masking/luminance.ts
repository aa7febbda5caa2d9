import { srgbToLinear } from "../../bundle/srgb.ts";
import type { Raster } from "../sources/images/raster.ts";
import type { LuminancePicture } from "./masking_map.ts";

/** The light that an sRGB picture shows. A pixel is covered if it is at least half opaque. */
export function luminanceOf(
  { width, height, channels, maxValue, data: codes }: Raster,
): Required<LuminancePicture> {
  const linear = Float32Array.from({ length: maxValue + 1 }, (_, i) => srgbToLinear(i / maxValue));
  const data = new Float32Array(width * height), coverage = new Uint8Array(data.length);
  const step = channels < 3 ? 0 : 1, hasAlpha = channels % 2 === 0;
  for (let pixel = 0, i = 0; pixel < data.length; pixel++, i += channels) {
    data[pixel] = 0.2126 * linear[codes[i]] + 0.7152 * linear[codes[i + step]] +
      0.0722 * linear[codes[i + 2 * step]];
    coverage[pixel] = Number(!hasAlpha || 2 * codes[i + channels - 1] >= maxValue);
  }
  return { width, height, data, coverage };
}
