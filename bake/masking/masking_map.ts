/** Where a picture hides errors: the two masking maps of Qu and Meyer 2008, section 4. */
import { Kernel, type Pointer } from "../kernel/kernel.ts";

/** The first is the default. */
export const MASKING_METHODS = ["sarnoff", "jpeg2000"] as const;
export type MaskingMethod = typeof MASKING_METHODS[number];

/** A grey picture, top row first. */
export interface LuminancePicture {
  width: number;
  height: number;
  /** Linear light, in which 1 is the display's white. It may be brighter. */
  data: Float32Array;
  /** 0 for a pixel that shows no surface. The border with such pixels is no pattern. */
  coverage?: Uint8Array;
}

interface Exports {
  mask(pixels: Pointer, covered: Pointer, width: number, isWavelet: boolean): void;
}

const KERNEL = new URL("./masking.wasm", import.meta.url);
/** Tiles bound the kernel's memory. Both are multiples of the coarsest band's spacing. */
const TILE = 512, MARGIN = 64;

/**
 * How well each pixel hides an error, on one scale for all pictures: 0 is not at all, an even
 * surface has under 1, and a bold, fine pattern 2 to 3. A pixel that is not covered has 0.
 * Patterns of 3 to 10 pixels a period count most, and smooth ones of over 30 hardly at all.
 */
export async function maskingMap(
  picture: LuminancePicture,
  method: MaskingMethod = "sarnoff",
): Promise<Float32Array> {
  const { width, height, data, coverage = new Uint8Array(data.length).fill(1) } = picture;
  if (data.length !== width * height || coverage.length !== data.length) {
    throw new RangeError(`A ${width}x${height} picture needs one value for each pixel`);
  }
  const kernel = await Kernel.reuse<Exports>(KERNEL), map = new Float32Array(data.length);
  for (const rows of spansOf(height)) {
    for (const columns of spansOf(width)) {
      const covered = crop(
        coverage,
        new Uint8Array(rows.size * columns.size),
        width,
        rows,
        columns,
      );
      if (!covered.some(Boolean)) continue;
      kernel.reset();
      const tile = kernel.put(crop(data, new Float32Array(covered.length), width, rows, columns));
      kernel.exports.mask(tile, kernel.put(covered), columns.size, method === "jpeg2000");
      const values = kernel.view(Float32Array, tile);
      for (let y = rows.first; y < rows.end; y++) {
        const shift = (y - rows.start) * columns.size - columns.start;
        map.set(
          values.subarray(shift + columns.first, shift + columns.end),
          y * width + columns.first,
        );
      }
    }
  }
  return map;
}

/** A tile along one axis: it reads `size` pixels from `start`, and settles `first` up to `end`. */
type Span = Record<"start" | "size" | "first" | "end", number>;

function spansOf(length: number): Span[] {
  return Array.from({ length: Math.ceil(length / TILE) }, (_, index) => {
    const first = index * TILE, end = Math.min(first + TILE, length);
    const start = Math.max(first - MARGIN, 0);
    return { start, size: Math.min(end + MARGIN, length) - start, first, end };
  });
}

function crop<T extends Uint8Array | Float32Array>(
  whole: T,
  tile: T,
  width: number,
  rows: Span,
  columns: Span,
): T {
  for (let y = 0; y < rows.size; y++) {
    const from = (rows.start + y) * width + columns.start;
    tile.set(whole.subarray(from, from + columns.size), y * columns.size);
  }
  return tile;
}
