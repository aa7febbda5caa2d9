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

/** A source picture, with mip levels that are made when first needed. */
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
    return this.coding.decode(this.texels[y * this.width + x]);
  }

  private halve(): Texture {
    const width = (this.width + 1) / 2, height = (this.height + 1) / 2;
    const texels = new StaticArray<u32>(width * height);
    const isEven = ((this.width | this.height) & 1) == 0;
    const size = f32x4(f32(width), f32(height), 1, 1);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        // A bilinear sample at the new texel's centre is that mean too, and suits odd sizes.
        const mean = isEven
          ? this.meanOfFour(2 * x, 2 * y)
          : this.sample(f32x4.div(vec3(f32(x) + 0.5, f32(y) + 0.5, 0), size));
        texels[y * width + x] = this.coding.encode(mean);
      }
    }
    return new Texture(texels, width, height, this.wrapU, this.wrapV, false, this.coding);
  }

  private meanOfFour(x: i32, y: i32): v128 {
    const upper = add(this.texel(x, y), this.texel(x + 1, y));
    return scale(add(upper, add(this.texel(x, y + 1), this.texel(x + 1, y + 1))), 0.25);
  }
}
