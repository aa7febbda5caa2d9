// Scan conversion in homogeneous coordinates (Olano and Greer 1997), which needs no clipping. The
// same corners always give the same pixels and depths, so a triangle can be found again and erased.

import { add, loadVec3, scale, xOf, yOf, zOf } from "../../../kernel/assembly/vec3.ts";

/** A camera. Pixel (column, row) of its square picture has its centre at whole x / w and y / w. */
export class Lens {
  private x: v128;
  private y: v128;
  private z: v128;
  private shift: v128;

  /** `matrices` has, for each view, the four columns that give clip space's x, y and w. */
  constructor(matrices: StaticArray<f32>, view: i32, size: i32) {
    this.x = toPixels(loadVec3(matrices, 4 * view), size);
    this.y = toPixels(loadVec3(matrices, 4 * view + 1), size);
    this.z = toPixels(loadVec3(matrices, 4 * view + 2), size);
    this.shift = toPixels(loadVec3(matrices, 4 * view + 3), size);
  }

  @inline
  project(point: v128): v128 {
    const flat = add(scale(this.x, xOf(point)), scale(this.y, yOf(point)));
    return add(flat, add(scale(this.z, zOf(point)), this.shift));
  }
}

function toPixels(clip: v128, size: i32): v128 {
  const half = f32(size) / 2, middle = (half - 0.5) * zOf(clip);
  return f32x4(half * xOf(clip) + middle, half * yOf(clip) + middle, zOf(clip), 0);
}

export class Raster {
  /** Of the last triangle: each pixel's place in its picture, and its 1 / w. */
  pixels: StaticArray<i32>;
  nearness: StaticArray<f32>;

  constructor(public size: i32) {
    this.pixels = new StaticArray<i32>(size * size);
    this.nearness = new StaticArray<f32>(size * size);
  }

  /** Lists the pixels of a triangle, whichever way it faces, and returns their count. */
  scan(lens: Lens, first: v128, second: v128, third: v128): i32 {
    const p = lens.project(first), q = lens.project(second), r = lens.project(third);
    let low = f32x4.splat(0), high = f32x4.splat(f32(this.size - 1));
    if (zOf(f32x4.pmin(p, f32x4.pmin(q, r))) > 0) {
      const a = divided(p), b = divided(q), c = divided(r);
      low = f32x4.pmax(low, f32x4.ceil(f32x4.pmin(a, f32x4.pmin(b, c))));
      high = f32x4.pmin(high, f32x4.floor(f32x4.pmax(a, f32x4.pmax(b, c))));
      if ((i32x4.bitmask(f32x4.le(low, high)) & 3) != 3) return 0;
    } else if (zOf(f32x4.pmax(p, f32x4.pmax(q, r))) <= 0) return 0;
    return this.fill(p, q, r, low, high);
  }

  /** Each side is a line a x + b y + c = 0. Two triangles find the same crossings on a shared one. */
  private fill(p: v128, q: v128, r: v128, low: v128, high: v128): i32 {
    const px: f64 = xOf(p), py: f64 = yOf(p), pw: f64 = zOf(p);
    const qx: f64 = xOf(q), qy: f64 = yOf(q), qw: f64 = zOf(q);
    const rx: f64 = xOf(r), ry: f64 = yOf(r), rw: f64 = zOf(r);
    const a0 = qy * rw - qw * ry, b0 = qw * rx - qx * rw, c0 = qx * ry - qy * rx;
    const a1 = ry * pw - rw * py, b1 = rw * px - rx * pw, c1 = rx * py - ry * px;
    const a2 = py * qw - pw * qy, b2 = pw * qx - px * qw, c2 = px * qy - py * qx;
    const determinant = a0 * px + b0 * py + c0 * pw;
    if (!(abs(determinant) > 0)) return 0;
    const inverse = 1 / determinant, across = (a0 + a1 + a2) * inverse;
    const down = (b0 + b1 + b2) * inverse, corner = (c0 + c1 + c2) * inverse;
    const sign = copysign<f64>(1, determinant);
    const run0 = runOf(sign * a0, sign * b0), run1 = runOf(sign * a1, sign * b1);
    const run2 = runOf(sign * a2, sign * b2);

    const pixels = this.pixels, nearness = this.nearness;
    const whole = f64x2(xOf(low), -1 - xOf(high));
    let count = 0;
    for (let row = i32(yOf(low)), last = i32(yOf(high)); row <= last; row++) {
      const y = f64(row), start = down * y + corner;
      let span = narrowed(whole, sign * (b0 * y + c0), run0);
      span = narrowed(span, sign * (b1 * y + c1), run1);
      span = narrowed(span, sign * (b2 * y + c2), run2);
      const end = i32(ceil(-f64x2.extract_lane(span, 1)));
      for (let x = i32(ceil(f64x2.extract_lane(span, 0))); x < end; x++) {
        pixels[count] = row * this.size + x;
        nearness[count++] = abs(f32(across * x + start));
      }
    }
    return count;
  }
}

function divided(point: v128): v128 {
  return f32x4.div(point, f32x4.splat(zOf(point)));
}

/** 1 / a. A level side is taken to lean a very little, so that one of its triangles gets it. */
function runOf(a: f64, b: f64): f64 {
  return a == 0 ? copysign<f64>(1e200, b) : 1 / a;
}

/** A span is its start, and the negative of its end. Keeps the part where x / run + height >= 0. */
function narrowed(span: v128, height: f64, run: f64): v128 {
  const crossing = f64x2.mul(f64x2.splat(height * run), f64x2(-1, 1));
  const applies = f64x2.gt(f64x2.mul(f64x2.splat(run), f64x2(1, -1)), f64x2.splat(0));
  return v128.bitselect(f64x2.pmax(span, crossing), span, applies);
}
