// What all pictures go through: they are known by their content, as names and MIME types are often
// wrong, and measured before they are decoded.

import { cannotRead, InputError, messageOf } from "../../../bundle/input_error.ts";
import { checkLimit } from "../limits.ts";

/** In pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A file format whose decoder gives a `Picture`. */
export interface PictureFormat<Picture> {
  name: string;
  /** Matches the first bytes, read as Latin-1. */
  magic: RegExp;
  /** The size that a file declares. Default: what the package image-size finds. */
  sizeOf?(file: DataView): Size;
  /** Imports the decoder. */
  load(): Promise<(bytes: Uint8Array) => Picture | Promise<Picture>>;
}

/** Formats that turn up as textures, so that a refusal can name them. */
const OTHER_FORMATS = {
  "a TIFF": /^(II\*\0|MM\0\*)/,
  "a GIF": /^GIF8/,
  "a DDS": /^DDS /,
  "a Photoshop file": /^8BPS/,
  "a Git LFS pointer": /^version https:\/\/git-lfs/,
};

/**
 * Decodes a picture that is in one of `formats`. `name` stands for it in errors, and `checkSize` may
 * refuse it first.
 */
export async function decodeAs<Picture>(
  formats: PictureFormat<Picture>[],
  bytes: Uint8Array,
  name: string,
  checkSize?: (size: Size) => void,
): Promise<Picture> {
  if (bytes.length === 0) throw cannotRead(name, "the file is empty");
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  const format = formats.find(({ magic }) => magic.test(start));
  if (!format) throw cannotRead(name, describeStranger(start, formats.map(({ name }) => name)));

  const decode = await format.load();
  try {
    const { width, height } = format.sizeOf?.(viewOf(bytes)) ??
      (await import("image-size")).imageSize(bytes);
    if (!(width > 0 && height > 0)) throw new Error(`it claims to be ${width} x ${height} pixels`);
    checkSize?.({ width, height });
    checkLimit(name, width * height, "pixels", `at ${width} x ${height} it has`);
    return await decode(bytes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // These come of reading past the end, and their words would mean nothing to a user.
    const isOverrun = error instanceof RangeError || error instanceof TypeError;
    const cause = isOverrun ? CUT_OFF : messageOf(error).replace(/^THREE\.\w+: /, "");
    throw cannotRead(name, `the ${format.name} does not decode (${cause})`);
  }
}

/** What a decoder says of data that ends too soon. */
export const CUT_OFF = "it is cut off or damaged";

/** The same bytes, for reading numbers. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function describeStranger(start: string, known: string[]): string {
  const [other] = Object.entries(OTHER_FORMATS).find(([, magic]) => magic.test(start)) ?? [];
  const choices = `${known.slice(0, -1).join(", ")} or ${known.at(-1)}`;
  return `it is ${other ? `${other}, ` : ""}not a ${choices} picture`;
}
