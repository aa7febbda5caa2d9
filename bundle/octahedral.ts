/** Directions in two bytes, by the octahedral map (Cigolle et al. 2014). */
import type { Vec3 } from "./vector.ts";

const HALF = 127;

/** Any vector's direction, as two bytes in one number, low byte first. Zero becomes +z. */
export function packDirection(x: number, y: number, z: number): number {
  const sum = Math.abs(x) + Math.abs(y) + Math.abs(z) || 1;
  const u = z < 0 ? (x < 0 ? -1 : 1) * (1 - Math.abs(y) / sum) : x / sum;
  const v = z < 0 ? (y < 0 ? -1 : 1) * (1 - Math.abs(x) / sum) : y / sum;
  return Math.round(HALF + u * HALF) | Math.round(HALF + v * HALF) << 8;
}

/** The unit vector that `packDirection` stored. */
export function unpackDirection(packed: number): Vec3 {
  let x = (packed & 255) / HALF - 1;
  let y = (packed >> 8 & 255) / HALF - 1;
  const z = 1 - Math.abs(x) - Math.abs(y);
  const fold = Math.max(-z, 0);
  x += x < 0 ? fold : -fold;
  y += y < 0 ? fold : -fold;
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}
