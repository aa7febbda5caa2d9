// A picture of floats that is read and written four pixels at a time.

/** Rows are padded to whole vectors. What the padding holds never reaches a pixel. */
export class Plane {
  readonly stride: i32;
  /** Pixels with their padding: the end of a loop over vectors. */
  readonly size: i32;
  readonly values: StaticArray<f32>;

  constructor(readonly width: i32, readonly height: i32) {
    const stride = (width + 3) & ~3;
    this.stride = stride;
    this.size = stride * height;
    this.values = new StaticArray<f32>(stride * height);
  }

  /** A plane of zeros of the same size. */
  blank(): Plane {
    return new Plane(this.width, this.height);
  }

  at(x: i32, y: i32): f32 {
    return this.values[y * this.stride + x];
  }

  put(x: i32, y: i32, value: f32): void {
    this.values[y * this.stride + x] = value;
  }

  /** Four pixels, from place `i` on. */
  load(i: i32): v128 {
    return v128.load(changetype<usize>(this.values) + (usize(i) << 2));
  }

  store(i: i32, pixels: v128): void {
    v128.store(changetype<usize>(this.values) + (usize(i) << 2), pixels);
  }

  add(i: i32, pixels: v128): void {
    this.store(i, f32x4.add(this.load(i), pixels));
  }
}

/** Any index, reflected about the first and the last of `length` pixels. */
export function mirrored(index: i32, length: i32): i32 {
  if (u32(index) < u32(length)) return index;
  if (length == 1) return 0;
  const period = 2 * length - 2, phase = abs(index) % period;
  return phase < length ? phase : period - phase;
}

export function product(a: Plane, b: Plane): Plane {
  const result = a.blank();
  for (let i = 0; i < a.size; i += 4) result.store(i, f32x4.mul(a.load(i), b.load(i)));
  return result;
}
