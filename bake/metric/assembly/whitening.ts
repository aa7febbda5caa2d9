import type { List } from "../../kernel/assembly/arrays.ts";
import { roomIn } from "../../kernel/assembly/room.ts";
import { add, addScaled, scale, vec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import { greatestLanes, mul, padded, storeGroup, xsOf, ysOf, zsOf } from "./lanes.ts";

/** So many vectors tell a cloud's shape well enough. */
const LOOKED_AT = 128;
/** Unless one that was passed over proves this many standard deviations long. */
const OUTLIER: f32 = 32;
/** Added to the variance in every direction, as a share of the whole, so that none is zero. */
const LEAST_VARIANCE: f32 = 2e-5;

/** A linear map that gives a cloud of vectors about unit variance in every direction. */
export class Whitening {
  /** Where it takes each axis. Its matrix is lower triangular. */
  x: v128 = vec3(1, 0, 0);
  y: v128 = vec3(0, 1, 0);
  z: v128 = vec3(0, 0, 1);

  /** Fits the map, and fills `squares` with squared lengths under it. Returns the longest. */
  fit(vectors: List<v128>, squares: List<f32>): f32 {
    this.fitEvery(1 + vectors.length / LOOKED_AT, vectors);
    const longest = this.measure(vectors, squares);
    if (longest < OUTLIER) return longest;
    this.fitEvery(1, vectors);
    return this.measure(vectors, squares);
  }

  /** Inverts the Cholesky factor of the covariance. */
  private fitEvery(stride: i32, vectors: List<v128>): void {
    let squares = vec3(0, 0, 0), products = vec3(0, 0, 0), count: f32 = 0;
    for (let i = 0; i < vectors.length; i += stride) {
      const v = vectors.at(i);
      squares = add(squares, f32x4.mul(v, v));
      products = add(products, f32x4.mul(v, v128.shuffle<f32>(v, v, 1, 2, 0, 3)));
      count++;
    }
    const least = LEAST_VARIANCE * (xOf(squares) + yOf(squares) + zOf(squares));
    if (!(least > 0)) return this.set(1, 0, 1, 0, 0, 1, 1);
    const xx = sqrt(xOf(squares) + least), yx = xOf(products) / xx, zx = zOf(products) / xx;
    const yy = sqrt(yOf(squares) + least - yx * yx), zy = (yOf(products) - yx * zx) / yy;
    const zz = sqrt(zOf(squares) + least - zx * zx - zy * zy);
    this.set(xx, yx, yy, zx, zy, zz, sqrt(count));
  }

  private measure(vectors: List<v128>, squares: List<f32>): f32 {
    const values = padded(vectors),
      count = vectors.length,
      toX = this.x,
      toY = this.y,
      toZ = this.z;
    const lengths = roomIn<f32>(squares, count + 3);
    let most = f32x4.splat(0);
    for (let i = 0; i < count; i += 4) {
      const a = values[i], b = values[i + 1], c = values[i + 2], d = values[i + 3];
      const x = xsOf(a, b, c, d), y = ysOf(a, b, c, d), z = zsOf(a, b, c, d);
      const first = scale(x, xOf(toX)), second = addScaled(scale(x, yOf(toX)), y, yOf(toY));
      const third = addScaled(addScaled(scale(x, zOf(toX)), y, zOf(toY)), z, zOf(toZ));
      const squared = add(add(mul(first, first), mul(second, second)), mul(third, third));
      storeGroup(lengths, i >> 2, squared);
      most = f32x4.pmax(most, squared);
    }
    squares.length = count;
    return sqrt(xOf(greatestLanes(most, most, most, most)));
  }

  private set(xx: f32, yx: f32, yy: f32, zx: f32, zy: f32, zz: f32, size: f32): void {
    this.z = vec3(0, 0, size / zz);
    this.y = scale(addScaled(vec3(0, size, 0), this.z, -zy), 1 / yy);
    this.x = scale(addScaled(addScaled(vec3(size, 0, 0), this.y, -yx), this.z, -zx), 1 / xx);
  }
}
