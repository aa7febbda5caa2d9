// The files that pictures came from. They are kept apart from the pictures, and only on request, so
// that a bake neither holds them nor sends them to its workers.

import type { Image } from "../mesh.ts";

/** A picture as a file holds it. */
export interface PictureFile {
  format: "png" | "jpeg" | "webp";
  bytes: Uint8Array;
}

const originals = new WeakMap<Image, PictureFile>();

/** Has the writers copy `bytes` for `image`, if they are in a format that every tool reads. */
export function keepOriginal(image: Image, bytes: Uint8Array): Image {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const format = start === "\x89PNG" ? "png" : start.startsWith("\xff\xd8\xff") && "jpeg";
  // A copy, as a view would keep a whole GLB in memory.
  if (format) originals.set(image, { format, bytes: new Uint8Array(bytes) });
  return image;
}

/** The file that `keepOriginal` kept for this very object. */
export function originalOf(image: Image): PictureFile | undefined {
  return originals.get(image);
}
