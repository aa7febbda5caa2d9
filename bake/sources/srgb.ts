/** An sRGB value from 0 to 1 as linear light. */
export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Vertex colours of an unstated range as linear light: 0..1, unless a value shows it is 0..255. */
export function unscaledSrgbToLinear(values: Float32Array): Float32Array {
  const white = values.some((value) => value >= 2) ? 255 : 1;
  return values.map((value) => srgbToLinear(value / white));
}
