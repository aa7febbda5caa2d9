import { srgbToLinear } from "../../../bundle/srgb.ts";
import { RASTER_FORMATS } from "./decode.ts";
import { decodeAs, type PictureFormat, type Size } from "./picture_format.ts";
import type { Raster } from "./raster.ts";

/** A picture of light: linear RGB for each pixel, top row first. Finite, and never negative. */
export interface Radiance {
  width: number;
  height: number;
  data: Float32Array;
}

/** Both formats' headers have room for any amount of metadata, but none is near this long. */
const HEADER_BYTES = 1 << 20;

const FORMATS: PictureFormat<Radiance>[] = [
  ...RASTER_FORMATS.map((format) => ({
    ...format,
    async load() {
      const decode = await format.load();
      return async (bytes: Uint8Array) => fromSrgb(await decode(bytes));
    },
  })),
  {
    name: "Radiance HDR",
    magic: /^#\?/,
    sizeOf: sizeOfRgbe,
    load: async () => (await import("./high_range.ts")).decodeRgbe,
  },
  {
    name: "OpenEXR",
    magic: /^v\/1/,
    sizeOf: sizeOfExr,
    load: async () => (await import("./high_range.ts")).decodeExr,
  },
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

function sizeOfRgbe(file: DataView): Size {
  const header = headerOf(file);
  if (/^FORMAT=32-bit_rle_xyze/m.test(header)) throw new Error("its colours are XYZ, not RGB");
  const [, height, width] = header.match(/^ *-Y +(\d+) +\+X +(\d+)\s/m) ?? [];
  if (!width) throw new Error('it has no size of the form "-Y rows +X columns"');
  return { width: Number(width), height: Number(height) };
}

function sizeOfExr(file: DataView): Size {
  const attribute = "dataWindow\0box2i\0", at = headerOf(file).indexOf(attribute);
  if (at < 0) throw new Error("it has no data window");
  // The attribute's length comes first.
  const [left, top, right, bottom] = [4, 8, 12, 16]
    .map((offset) => file.getInt32(at + attribute.length + offset, true));
  return { width: right - left + 1, height: bottom - top + 1 };
}

/** One character for each byte. */
function headerOf({ buffer, byteOffset, byteLength }: DataView): string {
  const start = new Uint8Array(buffer, byteOffset, Math.min(byteLength, HEADER_BYTES));
  return new TextDecoder("latin1").decode(start);
}
