import { encode } from "fast-png";
import { digestOf } from "../cache/digest.ts";
import type { Image } from "../mesh.ts";
import { hasAlpha } from "../sources/cutout.ts";
import { originalOf, type PictureFile } from "./originals.ts";
import type { Output } from "./output.ts";

/** The file that a picture came from, or else a PNG. */
export function fileOf(image: Image): PictureFile {
  return originalOf(image) ?? { format: "png", bytes: pngOf(image) };
}

function pngOf(image: Image): Uint8Array {
  const { width, height, data } = image;
  if (hasAlpha(image)) return encode({ width, height, data, channels: 4 });
  const rgb = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from++) {
    for (let k = 0; k < 3; k++) rgb[to++] = data[from++];
  }
  return encode({ width, height, data: rgb, channels: 3 });
}

/** The pictures that go beside a mesh. Materials often share one, which is then written once. */
export class PictureFolder {
  readonly #names = new Map<Image, Map<string, Promise<string>>>();

  constructor(private readonly output: Output) {}

  /** The name of a file with `image` in it, or with what `change` makes of it. */
  add(role: string, image: Image, change?: Change): Promise<string> {
    return this.#names.getOrInsert(image, new Map()).getOrInsertComputed(change?.key ?? "", () => {
      const { format, bytes } = fileOf(change ? changed(image, change) : image);
      // Named by content, so that it never replaces a picture that another model uses.
      const ending = `_${role}_${digestOf(bytes).slice(0, 8)}.${format.replace("jpeg", "jpg")}`;
      return this.output.addFile(ending, bytes);
    });
  }
}

/** A picture made from another, texel by texel. */
export interface Change {
  /** The same for changes that do the same. */
  key: string;
  /** For each of red, green, blue and alpha, the channel that it is made from. */
  from: number[];
  /** From 0..255 to 0..255. */
  curve(value: number, channel: number): number;
}

function changed({ width, height, data }: Image, { from, curve }: Change): Image {
  const result = new Uint8Array(data.length);
  from.forEach((source, channel) => {
    const table = Uint8ClampedArray.from({ length: 256 }, (_, value) => curve(value, channel));
    for (let at = 0; at < data.length; at += 4) result[at + channel] = table[data[at + source]];
  });
  return { width, height, data: result };
}
