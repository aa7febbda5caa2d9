import type { Vec3 } from "../../../bundle/vector.ts";
import type { Image } from "../../mesh.ts";

/** A picture of `colorAt`, which gives sRGB from 0 to 255 at the uv of each texel's centre. */
export function paint(
  width: number,
  height: number,
  colorAt: (u: number, v: number) => Vec3,
): Image {
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i += 4) {
      const color = colorAt((x + 0.5) / width, (y + 0.5) / height);
      data[i] = color[0];
      data[i + 1] = color[1];
      data[i + 2] = color[2];
    }
  }
  return { width, height, data: new Uint8Array(data.buffer) };
}
