// Pictures in floating point, through the loaders of three.js.

import { FloatType } from "three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";
import { HDRLoader } from "three/addons/loaders/HDRLoader.js";
import { CUT_OFF, type Size } from "./picture_format.ts";

/** Linear light: RGBA from a loader, and RGB from here. */
type Light = Size & { data: Float32Array };

/** The brightest half float. An infinite sun is one that passed it. */
const OVERFLOWED = 65504;

/** Longer than any run of a scanline. */
const PADDING_PIXELS = 64;

/** Decodes a Radiance .hdr file. */
export function decodeRgbe(bytes: Uint8Array): Light {
  // The loader stops in silence at the end of its input, but zeros there are an error to it.
  const padded = new Uint8Array(bytes.length + 4 * PADDING_PIXELS);
  padded.set(bytes);
  const rgba: Light = new HDRLoader().setDataType(FloatType).parse(padded.buffer);
  // Of a file without runs, it returns as many pixels as there are.
  const surplus = rgba.data.length / 4 - rgba.width * rgba.height;
  if (surplus !== 0 && surplus < PADDING_PIXELS) throw new Error(CUT_OFF);
  // It takes a mantissa as 255ths, where the format has 256ths.
  return toRgb(rgba, (row) => row, 255 / 256);
}

/** Decodes an OpenEXR file, or the first part of one. */
export function decodeExr(bytes: Uint8Array): Light {
  // The loader remarks on each attribute that it does not know, such as a camera's matrix.
  const { warn } = console;
  console.warn = () => {};
  try {
    const rgba: Light = new EXRLoader().setDataType(FloatType).parse(new Uint8Array(bytes).buffer);
    return toRgb(rgba, (row) => rgba.height - 1 - row, 1);
  } finally {
    console.warn = warn;
  }
}

function toRgb(
  { width, height, data }: Light,
  storedRow: (row: number) => number,
  scale: number,
): Light {
  const rgb = new Float32Array(3 * width * height);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0, from = 4 * width * storedRow(row); column < width; column++, from += 4) {
      for (let k = 0; k < 3; k++) {
        const value = scale * data[from + k];
        rgb[to++] = value === Infinity ? OVERFLOWED : value > 0 ? value : 0;
      }
    }
  }
  return { width, height, data: rgb };
}
