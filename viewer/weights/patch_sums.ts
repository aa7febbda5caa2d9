/** From pictures to weights: the masking of each pixel, gathered by patch. */
import { luminanceOf } from "../../bake/masking/luminance.ts";
import { maskingMap } from "../../bake/masking/masking_map.ts";
import { MAX_WEIGHT, stepsOf } from "../../runtime/weights.ts";

/** The most masking that a surface with no pattern has: an even white's. */
const EVEN_MASKING = 0.75;

/** A picture, and which patch each of its pixels shows. */
export interface NumberedPicture {
  width: number;
  height: number;
  rgba: Uint8Array;
  numbers: Uint32Array;
  /** The numbers of each bundle that is being weighed. */
  subjects: { first: number; count: number }[];
}

/** For each patch of a bundle. */
export interface PatchSums {
  pixels: Float64Array;
  /** The sum over those pixels of one over the weight, so that a plain part counts for most. */
  strictness: Float64Array;
}

/** For each subject. Each has a map of its own, so that its outline is no pattern. */
export async function sumPatches(picture: NumberedPicture): Promise<PatchSums[]> {
  const { width, height, rgba, numbers, subjects } = picture, all: PatchSums[] = [];
  const lit = luminanceOf({ width, height, channels: 4, maxValue: 255, data: rgba });
  for (const { first, count } of subjects) {
    const { coverage } = lit, pixels = new Float64Array(count), strictness = pixels.slice();
    for (let i = 0; i < numbers.length; i++) {
      coverage[i] = Number(numbers[i] >= first && numbers[i] < first + count);
    }
    const map = await maskingMap(lit);
    for (let i = 0; i < numbers.length; i++) {
      if (!coverage[i]) continue;
      pixels[numbers[i] - first]++;
      strictness[numbers[i] - first] += EVEN_MASKING / Math.max(map[i], EVEN_MASKING);
    }
    all.push({ pixels, strictness });
  }
  return all;
}

/**
 * Each patch's weight in steps, from the sums of all pictures. With `seesAll`, a patch that none
 * shows is hidden; but beside one that shows, it may only have been missed, or be an outline.
 */
export function stepsFrom(
  { pixels, strictness }: PatchSums,
  twins: Int32Array,
  seesAll: boolean,
): Uint8Array {
  const seen = (patch: number): number =>
    pixels[patch] > 0 ? pixels[patch] / strictness[patch] : MAX_WEIGHT;
  return Uint8Array.from(pixels, (count, patch) => {
    if (count > 0) return stepsOf(seen(patch));
    if (!seesAll) return 0;
    const sides = [...twins.subarray(3 * patch, 3 * patch + 3)].filter((twin) => twin >= 0);
    return stepsOf(Math.min(...sides.map((twin) => seen(Math.floor(twin / 3)))));
  });
}
