import { srgbToLinear } from "../bundle/srgb.ts";

/** What shows where nothing is drawn: a dark blue-grey, sRGB-encoded and exact in eight bits. */
export const BACKGROUND: GPUColorDict = { r: 22 / 255, g: 26 / 255, b: 34 / 255, a: 1 };

/** The same colour, for a target that takes linear light. */
export const LINEAR_BACKGROUND: GPUColorDict = {
  r: srgbToLinear(BACKGROUND.r),
  g: srgbToLinear(BACKGROUND.g),
  b: srgbToLinear(BACKGROUND.b),
  a: 1,
};
