import { length, lerp, vec3, xOf, yOf } from "../../kernel/assembly/vec3.ts";
import type { Coding } from "./coding.ts";

/** In the order of `WRAPS` in ../bake_tiles.ts. */
export enum Wrap {
  Repeat,
  ClampToEdge,
  MirrorRepeat,
}

function wrap(index: i32, size: i32, mode: Wrap): i32 {
  if (u32(index) < u32(size)) return index;
  if (mode == Wrap.ClampToEdge) return index < 0 ? 0 : size - 1;
  const period = mode == Wrap.Repeat ? size : 2 * size;
  const phase = (index % period + period) % period;
  return phase < size ? phase : period - 1 - phase;
}

/** A source picture, with mip levels that are made when first needed. */
export class Texture {
  private half: Texture | null = null;

  constructor(
    private texels: StaticArray<u32>,
    private width: i32,
    private height: i32,
    private wrapU: Wrap,
    private wrapV: Wrap,
    private coding: Coding,
  ) {}

  /** The finest mip level in which neither step, given in uv, jumps over a texel. */
  levelFor(stepA: v128, stepB: v128): Texture {
    const size = vec3(f32(this.width), f32(this.height), 0);
    const texels = max(length(f32x4.mul(stepA, size)), length(f32x4.mul(stepB, size)));
    if (!(texels >= 2) || this.texels.length == 1) return this;
    if (this.half == null) this.half = this.halve();
    return this.half!.levelFor(stepA, stepB);
  }

  /** The decoded value at `uv`, filtered bilinearly. */
  sample(uv: v128): v128 {
    const x = xOf(uv) * f32(this.width) - 0.5, y = yOf(uv) * f32(this.height) - 0.5;
    const left = floor(x), top = floor(y);
    const x0 = wrap(i32(left), this.width, this.wrapU);
    const x1 = wrap(i32(left) + 1, this.width, this.wrapU);
    const y0 = wrap(i32(top), this.height, this.wrapV);
    const y1 = wrap(i32(top) + 1, this.height, this.wrapV);
    return lerp(
      lerp(this.texel(x0, y0), this.texel(x1, y0), x - left),
      lerp(this.texel(x0, y1), this.texel(x1, y1), x - left),
      y - top,
    );
  }

  private texel(x: i32, y: i32): v128 {
    return this.coding.decode(this.texels[y * this.width + x]);
  }

  /** A bilinear sample at each new texel's centre is the mean of four, and suits odd sizes too. */
  private halve(): Texture {
    const width = (this.width + 1) / 2, height = (this.height + 1) / 2;
    const texels = new StaticArray<u32>(width * height);
    const size = f32x4(f32(width), f32(height), 1, 1);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const centre = f32x4.div(vec3(f32(x) + 0.5, f32(y) + 0.5, 0), size);
        texels[y * width + x] = this.coding.encode(this.sample(centre));
      }
    }
    return new Texture(texels, width, height, this.wrapU, this.wrapV, this.coding);
  }
}
