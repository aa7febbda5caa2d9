import { vec3 } from "../../kernel/assembly/vec3.ts";

/** Converts between three bytes, packed with the first lowest, and the values that they mean. */
export class Coding {
  constructor(
    /** The value of each byte. */
    private values: StaticArray<f32>,
    /** Bytes for evenly spaced square roots of 0..1: close where sRGB is steep. */
    private bytesByRoot: StaticArray<u8>,
  ) {}

  decode(packed: u32): v128 {
    const values = this.values;
    return vec3(values[packed & 255], values[packed >> 8 & 255], values[packed >> 16 & 255]);
  }

  encode(value: v128): u32 {
    const bytes = this.bytesByRoot;
    const roots = f32x4.sqrt(f32x4.pmin(value, f32x4.splat(1)));
    const steps = f32x4.nearest(f32x4.mul(roots, f32x4.splat(f32(bytes.length - 1))));
    // The root of a negative value is not a number, which this turns to 0.
    const at = i32x4.trunc_sat_f32x4_s(steps);
    return u32(bytes[i32x4.extract_lane(at, 0)]) |
      u32(bytes[i32x4.extract_lane(at, 1)]) << 8 |
      u32(bytes[i32x4.extract_lane(at, 2)]) << 16;
  }
}
