/** What the bytes of a map's samples mean. */
import { linearToSrgb, srgbToLinear } from "./srgb.ts";

/** Converts between a channel's byte and the value that filtering is linear in. */
export interface Coding {
  /** The value of each byte. */
  values: Float32Array;
  /** The nearest byte, clamped. */
  toByte(value: number): number;
}

/** The byte of a normal's zero component. It is exact, so that flat faces stay flat. */
export const NORMAL_ZERO = 128;
/** How far a normal's component of one lies from `NORMAL_ZERO`. */
export const NORMAL_UNIT = 127;

function coding(decode: (byte: number) => number, encode: (value: number) => number): Coding {
  return {
    values: Float32Array.from({ length: 256 }, (_, byte) => decode(byte)),
    toByte: (value) => Math.min(Math.max(Math.round(encode(value)), 0), 255),
  };
}

/** A normal is about one long. */
export const CODINGS: Record<"linear" | "srgb" | "normal", Coding> = {
  linear: coding((byte) => byte / 255, (value) => 255 * value),
  srgb: coding(
    (byte) => srgbToLinear(byte / 255),
    (light) => 255 * linearToSrgb(light),
  ),
  normal: coding(
    (byte) => (byte - NORMAL_ZERO) / NORMAL_UNIT,
    (component) => component * NORMAL_UNIT + NORMAL_ZERO,
  ),
};
