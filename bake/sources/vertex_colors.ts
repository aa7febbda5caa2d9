import { srgbToLinear } from "../../bundle/srgb.ts";

/** Vertex colours of an unstated range as linear light: 0..1, unless a value shows it is 0..255. */
export function unscaledSrgbToLinear(values: Float32Array): Float32Array {
  const white = values.some((value) => value >= 2) ? 255 : 1;
  return values.map((value) => srgbToLinear(value / white));
}
