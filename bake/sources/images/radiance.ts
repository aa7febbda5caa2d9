import { srgbToLinear } from "../../../bundle/srgb.ts";
import { RASTER_FORMATS } from "./decode.ts";
import { measureExr } from "./exr_layout.ts";
import { decodeAs, type PictureFormat, type Size } from "./picture_format.ts";
import type { Raster } from "./raster.ts";

/** A picture of light: linear RGB for each pixel, top row first. Finite, and never negative. */
export interface Radiance {
  width: number;
  height: number;
  data: Float32Array;
}

/** An HDR file may have any amount of comments before its size, but none has this much. */
const HEADER_BYTES = 1 << 16;

/** The formats that hold light in floating point. */
export const HIGH_RANGE_FORMATS: PictureFormat<Radiance>[] = [
  {
    name: "Radiance HDR",
    magic: /^#\?/,
    sizeOf: sizeOfRgbe,
    load: async () => (await import("./high_range.ts")).decodeRgbe,
  },
  {
    name: "OpenEXR",
    magic: /^v\/1/,
    sizeOf: measureExr,
    load: async () => (await import("./high_range.ts")).decodeExr,
  },
];

const FORMATS: PictureFormat<Radiance>[] = [
  ...RASTER_FORMATS.map((format) => ({
    ...format,
    async load() {
      const decode = await format.load();
      return async (bytes: Uint8Array) => fromSrgb(await decode(bytes));
    },
  })),
  ...HIGH_RANGE_FORMATS,
];

/** Decodes a picture as light. `name` stands for it in errors. */
export function decodeRadiance(bytes: Uint8Array, name: string): Promise<Radiance> {
  return decodeAs(FORMATS, bytes, name);
}

function fromSrgb({ width, height, channels, maxValue, data }: Raster): Radiance {
  const linear = new Float32Array(maxValue + 1).map((_, value) => srgbToLinear(value / maxValue));
  const light = new Float32Array(3 * width * height), step = channels < 3 ? 0 : 1;
  for (let from = 0, to = 0; to < light.length; from += channels, to += 3) {
    for (let k = 0; k < 3; k++) light[to + k] = linear[data[from + k * step]];
  }
  return { width, height, data: light };
}

function sizeOfRgbe({ buffer, byteOffset, byteLength }: DataView): Size {
  const start = new Uint8Array(buffer, byteOffset, Math.min(byteLength, HEADER_BYTES));
  const header = new TextDecoder("latin1").decode(start);
  if (/^FORMAT=32-bit_rle_xyze/m.test(header)) throw new Error("its colours are XYZ, not RGB");
  const [, height, width] = header.match(/^ *-Y +(\d+) +\+X +(\d+)\s/m) ?? [];
  if (!width) throw new Error('it has no size of the form "-Y rows +X columns"');
  return { width: Number(width), height: Number(height) };
}
