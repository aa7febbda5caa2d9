import { add, dot, lerp, scale, vec3, xOf, yOf } from "../../kernel/assembly/vec3.ts";
import type { Coding } from "./coding.ts";

/** In the order of `WRAPS` in ../put_materials.ts. */
export enum Wrap {
  Repeat,
  ClampToEdge,
  MirrorRepeat,
}

function wrap(index: i32, size: i32, mode: Wrap): i32 {
  if (mode == Wrap.ClampToEdge) return max(0, min(index, size - 1));
  const period = mode == Wrap.Repeat ? size : 2 * size;
  const phase = (index % period + period) % period;
  return phase < size ? phase : period - 1 - phase;
}

/** In a mip level: not worked out yet. */
const UNKNOWN: u32 = 0;

/** A source picture. Each texel of its mip levels is made when first needed: an edit needs few. */
export class Texture {
  private half: Texture | null = null;
  private size: v128;

  constructor(
    private texels: StaticArray<u32>,
    private width: i32,
    private height: i32,
    private wrapU: Wrap,
    private wrapV: Wrap,
    private isPixelated: bool,
    private coding: Coding,
    /** The level that this one is half of. */
    private finer: Texture | null = null,
  ) {
    this.size = vec3(f32(width), f32(height), 0);
  }

  /** The finest mip level in which neither step, given in uv, jumps over a texel. */
  levelFor(stepA: v128, stepB: v128): Texture {
    const a = f32x4.mul(stepA, this.size), b = f32x4.mul(stepB, this.size);
    if (!(dot(a, a) >= 4 || dot(b, b) >= 4) || this.texels.length == 1) return this;
    if (this.half == null) this.half = this.halve();
    return this.half!.levelFor(stepA, stepB);
  }

  /** The decoded value at `uv`, filtered bilinearly. */
  sample(uv: v128): v128 {
    const place = f32x4.sub(f32x4.mul(uv, this.size), f32x4.splat(0.5));
    const corner = f32x4.floor(place), within = f32x4.sub(place, corner);
    const fraction = this.isPixelated ? f32x4.nearest(within) : within;
    const whole = i32x4.trunc_sat_f32x4_s(corner);
    let x0 = i32x4.extract_lane(whole, 0), x1 = x0 + 1;
    let y0 = i32x4.extract_lane(whole, 1), y1 = y0 + 1;
    if (u32(x0) >= u32(this.width - 1) || u32(y0) >= u32(this.height - 1)) {
      x0 = wrap(x0, this.width, this.wrapU);
      x1 = wrap(x1, this.width, this.wrapU);
      y0 = wrap(y0, this.height, this.wrapV);
      y1 = wrap(y1, this.height, this.wrapV);
    }
    return lerp(
      lerp(this.texel(x0, y0), this.texel(x1, y0), xOf(fraction)),
      lerp(this.texel(x0, y1), this.texel(x1, y1), xOf(fraction)),
      yOf(fraction),
    );
  }

  @inline
  private texel(x: i32, y: i32): v128 {
    const packed = this.texels[y * this.width + x];
    return this.coding.decode(packed == UNKNOWN && this.finer ? this.fill(x, y) : packed);
  }

  private halve(): Texture {
    const width = (this.width + 1) / 2, height = (this.height + 1) / 2;
    const texels = new StaticArray<u32>(width * height);
    return new Texture(texels, width, height, this.wrapU, this.wrapV, false, this.coding, this);
  }

  private fill(x: i32, y: i32): u32 {
    const finer = this.finer!, size = f32x4(f32(this.width), f32(this.height), 1, 1);
    // A bilinear sample at the texel's centre is that mean too, and suits odd sizes.
    const mean = ((finer.width | finer.height) & 1) == 0
      ? finer.meanOfFour(2 * x, 2 * y)
      : finer.sample(f32x4.div(vec3(f32(x) + 0.5, f32(y) + 0.5, 0), size));
    // Clear black gains a trace of red, to tell it from what is unknown.
    return this.texels[y * this.width + x] = max<u32>(this.coding.encode(mean), 1);
  }

  private meanOfFour(x: i32, y: i32): v128 {
    const upper = add(this.texel(x, y), this.texel(x + 1, y));
    return scale(add(upper, add(this.texel(x, y + 1), this.texel(x + 1, y + 1))), 0.25);
  }
}
