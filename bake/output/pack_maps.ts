// glTF keeps the cut-out in the colour map's alpha, and roughness and metalness in one picture.
// Other formats have a picture for each, of any size and laid in any way.

import { type Image, NO_TRANSFORM, type Texture, type Wrap } from "../mesh.ts";
import type { Part } from "./parts.ts";
import { layingOf } from "./uv_transform.ts";

/** The longest side of a picture that stands in for maps that are laid differently. */
const MOST_SIDE = 4096;

/** Packs maps, and makes each picture once. */
export class MapPacker {
  readonly #numbers = new Map<Image | undefined, number>();
  readonly #packed = new Map<string, Image>();

  /**
   * A map that is `base`, but for one channel from `extra`. What a missing map would give is white.
   * Both must use the same set of uvs.
   */
  pack(
    part: Part,
    base: Texture | undefined,
    extra: Texture | undefined,
    channel: number,
  ): Texture {
    const maps = [base, extra].filter((map) => !!map), [first] = maps;
    const isAlike = maps.every((map) => layingOf(map) === layingOf(first));
    if (isAlike && base?.image === extra?.image) return first;

    const grid = isAlike ? sharedGrid(maps) : gridOver(part, maps);
    const numbers = [base, extra].map((map) =>
      this.#numbers.getOrInsert(map?.image, this.#numbers.size)
    );
    const key = JSON.stringify([numbers, channel, grid, maps.map(layingOf)]);
    const image = this.#packed.getOrInsertComputed(key, () => {
      const { width, height } = grid;
      const image = { width, height, data: new Uint8Array(4 * width * height).fill(255) };
      const others = [0, 1, 2, 3].filter((it) => it !== channel);
      if (base) resample(base, others, grid, image);
      if (extra) resample(extra, [channel], grid, image);
      return image;
    });
    if (!grid.box) return { ...first, image };
    const [u, v, across, down] = grid.box, wrap = "clamp-to-edge";
    const transform = [1 / across, 0, -u / across, 0, 1 / down, -v / down];
    return { ...first, image, wrapU: wrap, wrapV: wrap, transform };
  }
}

/** The texels of a packed picture. */
interface Grid {
  width: number;
  height: number;
  /** The corner and size of the uvs that it covers. Absent if it lies just as its maps do. */
  box?: number[];
}

function sharedGrid(maps: Texture[]): Grid {
  return {
    width: Math.max(...maps.map(({ image }) => image.width)),
    height: Math.max(...maps.map(({ image }) => image.height)),
  };
}

/** Covers all the uvs of a part, as finely as the finer map does. */
function gridOver(part: Part, maps: Texture[]): Grid {
  const uvs = maps[0].usesSecondUvs && part.secondUvs || part.uvs!;
  const [u, v] = [0, 1].map((axis) => {
    let least = Infinity, most = -Infinity;
    for (let i = axis; i < uvs.length; i += 2) {
      least = Math.min(least, uvs[i]);
      most = Math.max(most, uvs[i]);
    }
    const span = most - least || 1;
    const densities = maps.map(({ image, transform: m = NO_TRANSFORM }) =>
      Math.hypot(image.width * m[axis], image.height * m[3 + axis])
    );
    return { least, span, texels: Math.min(Math.ceil(span * Math.max(...densities)), MOST_SIDE) };
  });
  return { width: u.texels || 1, height: v.texels || 1, box: [u.least, v.least, u.span, v.span] };
}

/** Fills some channels of `target` from `map`. */
function resample(map: Texture, channels: number[], { box }: Grid, target: Image): void {
  const { image: { width, height, data }, wrapU, wrapV, isPixelated } = map;
  const [left, top, across, down] = box ?? [0, 0, 1, 1], m = box && map.transform || NO_TRANSFORM;
  for (let row = 0, at = 0; row < target.height; row++) {
    for (let column = 0; column < target.width; column++, at += 4) {
      const u = left + across * (column + 0.5) / target.width;
      const v = top + down * (row + 0.5) / target.height;
      const x = (m[0] * u + m[1] * v + m[2]) * width - 0.5, i = Math.floor(x);
      const y = (m[3] * u + m[4] * v + m[5]) * height - 0.5, j = Math.floor(y);
      const s = isPixelated ? Math.round(x - i) : x - i,
        t = isPixelated ? Math.round(y - j) : y - j;
      const x0 = 4 * wrapped(i, width, wrapU), x1 = 4 * wrapped(i + 1, width, wrapU);
      const y0 = 4 * width * wrapped(j, height, wrapV);
      const y1 = 4 * width * wrapped(j + 1, height, wrapV);
      for (const k of channels) {
        const upper = (1 - s) * data[y0 + x0 + k] + s * data[y0 + x1 + k];
        const lower = (1 - s) * data[y1 + x0 + k] + s * data[y1 + x1 + k];
        target.data[at + k] = Math.round((1 - t) * upper + t * lower);
      }
    }
  }
}

function wrapped(texel: number, size: number, wrap: Wrap): number {
  if (texel >= 0 && texel < size) return texel;
  if (wrap === "clamp-to-edge") return texel < 0 ? 0 : size - 1;
  const period = wrap === "repeat" ? size : 2 * size, phase = (texel % period + period) % period;
  return phase < size ? phase : period - 1 - phase;
}
