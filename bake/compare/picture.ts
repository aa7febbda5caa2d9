/** A picture of any depth and channels, and how it looks on a backdrop. */
import { linearToSrgb } from "../../bundle/srgb.ts";
import { RASTER_FORMATS } from "../sources/images/decode.ts";
import { decodeAs, type PictureFormat } from "../sources/images/picture_format.ts";
import { HIGH_RANGE_FORMATS } from "../sources/images/radiance.ts";

/** sRGB pixels, top row first. An `Image` and a `Raster` are both one. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array | Uint16Array | Float32Array;
  /** 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA. Default: 4. */
  channels?: number;
  /** The value of white. Default: 255. */
  maxValue?: number;
}

/** White, in all that is measured. */
export const WHITE = 255;

const FORMATS: PictureFormat<Picture>[] = [
  ...RASTER_FORMATS,
  ...HIGH_RANGE_FORMATS.map((format) => ({
    ...format,
    async load() {
      const decode = await format.load();
      return async (bytes: Uint8Array): Promise<Picture> => {
        const light = await decode(bytes);
        return { ...light, data: light.data.map(linearToSrgb), channels: 3, maxValue: 1 };
      };
    },
  })),
];

/** Whether a file starts as a picture that can be decoded does. */
export function isPicture(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  return FORMATS.some(({ magic }) => magic.test(start));
}

/** Decodes a picture at its full precision and range. `name` stands for it in errors. */
export function decodePicture(bytes: Uint8Array, name: string): Promise<Picture> {
  return decodeAs(FORMATS, bytes, name);
}

/** Whether nothing shows through it. */
export function isOpaque({ data, channels = 4, maxValue = WHITE }: Picture): boolean {
  if (channels % 2 === 1) return true;
  for (let i = channels - 1; i < data.length; i += channels) if (data[i] !== maxValue) return false;
  return true;
}

/** Writes the RGB of row `y`, as it shows over a grey `backdrop`, into `rgb`. */
export function readRow(picture: Picture, y: number, backdrop: number, rgb: Float64Array): void {
  const { width, data, channels = 4, maxValue = WHITE } = picture;
  const step = channels < 3 ? 0 : 1, hasAlpha = channels % 2 === 0;
  for (let to = 0, from = y * width * channels; to < 3 * width; to += 3, from += channels) {
    const alpha = hasAlpha ? data[from + channels - 1] / maxValue : 1;
    for (let k = 0; k < 3; k++) {
      rgb[to + k] = WHITE * data[from + k * step] / maxValue * alpha + backdrop * (1 - alpha);
    }
  }
}
