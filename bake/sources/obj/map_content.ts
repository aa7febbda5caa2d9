// MTL does not say how a picture is to be read, so its content must.

import type { Image } from "../../mesh.ts";

/** About this many texels are looked at. */
const SAMPLES = 4096;

/** Whether most texels are unit vectors that point outwards, which a picture of heights is not. */
export function isNormalMap({ width, height, data }: Image): boolean {
  // An odd step does not keep to one column of a picture whose width is a power of two.
  const step = 4 * (Math.floor(width * height / SAMPLES) | 1);
  let votes = 0;
  for (let i = 0; i < data.length; i += step) {
    // The space between an atlas's charts is often black.
    if (data[i] + data[i + 1] + data[i + 2] === 0) continue;
    const [x, y, z] = [0, 1, 2].map((k) => data[i + k] / 127.5 - 1);
    // A light grey is of unit length too, but its blue does not stand out.
    const isBlue = z > 0 && z > Math.min(x, y) + 0.1;
    votes += isBlue && Math.abs(Math.hypot(x, y, z) - 1) < 0.25 ? 1 : -1;
  }
  return votes > 0;
}

/** A white picture whose alpha is the brightness of `image`. */
export function grayAsAlpha({ width, height, data }: Image): Image {
  const mask = new Uint8Array(data.length).fill(255);
  for (let i = 0; i < data.length; i += 4) {
    mask[i + 3] = Math.round((data[i] + data[i + 1] + data[i + 2]) / 3);
  }
  return { width, height, data: mask };
}
