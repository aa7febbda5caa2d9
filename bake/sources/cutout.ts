// We draw no blending, so all transparency becomes a cut-out or nothing.

import type { Image, Material, Texture } from "../mesh.ts";

/** The fields of a material that cut it. Empty if nothing would be cut. */
export type Cutout = Pick<Material, "cutoff" | "cutoutMap">;

/** No alpha reaches this. */
const CUT_ALL = 2;

/** The alphas that look neither clear nor solid. */
const TRANSLUCENT = { from: 16, to: 240 };

/** The soft edges of leaves and decals take up less than this share of what shows. */
const MOST_SOFT_EDGE = 0.2;

/** Materials often share a picture. */
const histograms = new WeakMap<Image, Uint32Array>();

/** Cuts where the alpha of `map`, or without one 1, is below `cutoff`. */
export function cutBelow(cutoff: number, map: Texture | undefined): Cutout {
  if (cutoff > 1) return { cutoff: CUT_ALL };
  if (!map) return {};
  const least = alphaHistogram(map.image).findIndex((count) => count > 0);
  return least / 255 < cutoff ? { cutoff, cutoutMap: map } : {};
}

/**
 * Stands in for blending by `opacity` times the alpha of `map`. Cutting at half the greatest alpha
 * keeps the outline of a leaf, and leaves glass whole. `isLossy` if the difference would show.
 */
export function cutBlended(
  opacity: number,
  map: Texture | undefined,
): { cutout: Cutout; isLossy: boolean } {
  const counts = map && alphaHistogram(map.image);
  const greatest = map ? greatestAlpha(map.image) : 255;
  if (opacity * greatest <= 0) return { cutout: { cutoff: CUT_ALL }, isLossy: false };
  const between = (from: number, to?: number): number =>
    counts?.subarray(from, to).reduce((sum, count) => sum + count) ?? 0;
  const { from, to } = TRANSLUCENT;
  return {
    cutout: cutBelow(greatest / 255 / 2, map),
    isLossy: opacity * greatest < to || between(from, to) > MOST_SOFT_EDGE * between(from),
  };
}

/** The map whose alpha a material is cut or blended by. */
export function alphaMapOf({ cutoutMap, colorMap, opacity }: Material): Texture | undefined {
  if (cutoutMap || opacity === undefined || !colorMap || !hasAlpha(colorMap.image)) {
    return cutoutMap;
  }
  // An alpha that would cut, and yet is no cut-out, is one that MTL or a repaint has set aside.
  return cutBlended(1, colorMap).cutout.cutoff ? undefined : colorMap;
}

/** The warning for a file that has see-through materials, called `names`. */
export function describeOpaque(path: string, names: string[]): string {
  const others = names.length > 1 ? ` and ${names.length - 1} more` : "";
  return `${path} has see-through materials (${names[0]}${others}). ` +
    "Nothing is blended, so they are drawn solid or cut out.";
}

/** Whether any texel is less than solid. */
export function hasAlpha(image: Image): boolean {
  return alphaHistogram(image)[255] < image.width * image.height;
}

/** From 0 to 255. */
export function greatestAlpha(image: Image): number {
  return alphaHistogram(image).findLastIndex((count) => count > 0);
}

function alphaHistogram(image: Image): Uint32Array {
  let counts = histograms.get(image);
  if (counts) return counts;
  histograms.set(image, counts = new Uint32Array(256));
  for (let i = 3; i < image.data.length; i += 4) counts[image.data[i]]++;
  return counts;
}
