/** Adding this rounds a small float, and leaves the whole number in its low bits. */
const ROUNDER = f32(1 << 23);

/**
 * Converts between four bytes, packed with the first lowest, and the values that they mean. The last
 * is always linear.
 */
export class Coding {
  /** For each channel and byte, a vector that holds its value in that lane alone. */
  private lanes: StaticArray<v128> = new StaticArray<v128>(4 * 256);

  constructor(
    /** The value of each byte. */
    values: StaticArray<f32>,
    /** Bytes for evenly spaced square roots of 0..1: close where sRGB is steep. */
    private bytesByRoot: StaticArray<u8>,
  ) {
    for (let byte = 0; byte < 256; byte++) {
      this.lanes[byte] = f32x4(values[byte], 0, 0, 0);
      this.lanes[256 + byte] = f32x4(0, values[byte], 0, 0);
      this.lanes[512 + byte] = f32x4(0, 0, values[byte], 0);
      this.lanes[768 + byte] = f32x4(0, 0, 0, f32(byte) / 255);
    }
  }

  @inline
  decode(packed: u32): v128 {
    const lanes = this.lanes;
    const firstTwo = v128.or(lanes[packed & 255], lanes[256 + (packed >> 8 & 255)]);
    return v128.or(
      firstTwo,
      v128.or(lanes[512 + (packed >> 16 & 255)], lanes[768 + (packed >> 24)]),
    );
  }

  @inline
  encode(value: v128): u32 {
    const bytes = this.bytesByRoot;
    // In this order, what is not a number becomes 0.
    const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), value));
    const steps = f32x4.mul(f32x4.sqrt(clamped), f32x4.splat(f32(bytes.length - 1)));
    const at = f32x4.add(steps, f32x4.splat(ROUNDER));
    return u32(bytes[i16x8.extract_lane_u(at, 0)]) |
      u32(bytes[i16x8.extract_lane_u(at, 2)]) << 8 |
      u32(bytes[i16x8.extract_lane_u(at, 4)]) << 16 |
      u32(i32(f32x4.extract_lane(clamped, 3) * 255 + 0.5)) << 24;
  }
}
