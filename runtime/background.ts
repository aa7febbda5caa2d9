/** What shows where nothing is drawn: a dark blue-grey, sRGB-encoded and exact in eight bits. */
export const BACKGROUND: GPUColorDict = { r: 22 / 255, g: 26 / 255, b: 34 / 255, a: 1 };
