// Garland and Heckbert 1997, Surface Simplification Using Quadric Error Metrics.

import { xOf, yOf, zOf } from "./vec3.ts";

/** pᵀAp + 2bᵀp + c: a weighted sum of squared distances. */
@unmanaged
export class Quadric {
  xx!: f64;
  yy!: f64;
  zz!: f64;
  xy!: f64;
  xz!: f64;
  yz!: f64;
  x!: f64;
  y!: f64;
  z!: f64;
  c!: f64;
  weight!: f64;
  /** Pads the record to whole SIMD vectors. */
  unused!: f64;
}

const QUADRIC_BYTES = offsetof<Quadric>();

/** One quadric for each vertex. */
export class Quadrics {
  storage: StaticArray<u8>;

  constructor(count: i32) {
    this.storage = new StaticArray<u8>(count * i32(QUADRIC_BYTES));
  }

  @inline
  at(v: i32): Quadric {
    return changetype<Quadric>(changetype<usize>(this.storage) + usize(v) * QUADRIC_BYTES);
  }

  addPlane(v: i32, normal: v128, point: v128, weight: f64): void {
    const x: f64 = xOf(normal), y: f64 = yOf(normal), z: f64 = zOf(normal);
    this.addSquare(v, x, y, z, -(x * xOf(point) + y * yOf(point) + z * zOf(point)), weight);
    this.at(v).weight += weight;
  }

  /** Adds the square of a linear function, which does not count towards the quadric's weight. */
  @inline
  addSquare(v: i32, x: f64, y: f64, z: f64, d: f64, weight: f64): void {
    const q = this.at(v);
    q.xx += weight * x * x;
    q.yy += weight * y * y;
    q.zz += weight * z * z;
    q.xy += weight * x * y;
    q.xz += weight * x * z;
    q.yz += weight * y * z;
    q.x += weight * x * d;
    q.y += weight * y * d;
    q.z += weight * z * d;
    q.c += weight * d * d;
  }

  /** Adds the squared distance to `point`, at `share` of the weight that the quadric has. */
  addPoint(v: i32, point: v128, share: f64): void {
    const q = this.at(v), weight = share * q.weight;
    const x: f64 = xOf(point), y: f64 = yOf(point), z: f64 = zOf(point);
    q.xx += weight;
    q.yy += weight;
    q.zz += weight;
    q.x -= weight * x;
    q.y -= weight * y;
    q.z -= weight * z;
    q.c += weight * (x * x + y * y + z * z);
  }

  merge(into: i32, from: i32): void {
    this.sum(into, into, from);
  }

  @inline
  sum(into: i32, first: i32, second: i32): void {
    const a = changetype<usize>(this.at(first)), b = changetype<usize>(this.at(second));
    const to = changetype<usize>(this.at(into));
    for (let i: usize = 0; i < QUADRIC_BYTES; i += 16) {
      v128.store(to + i, f64x2.add(v128.load(a + i), v128.load(b + i)));
    }
  }

  setScaled(into: i32, from: i32, factor: f64): void {
    const a = changetype<usize>(this.at(from)), to = changetype<usize>(this.at(into));
    for (let i: usize = 0; i < QUADRIC_BYTES; i += 16) {
      v128.store(to + i, f64x2.mul(v128.load(a + i), f64x2.splat(factor)));
    }
  }

  /** The quadrics of some vertices, in that order, and then some `spare` ones. */
  gathered(vertices: StaticArray<i32>, spare: i32 = 0): Quadrics {
    const result = new Quadrics(vertices.length + spare);
    for (let v = 0; v < vertices.length; v++) {
      const from = changetype<usize>(this.at(vertices[v]));
      memory.copy(changetype<usize>(result.at(v)), from, QUADRIC_BYTES);
    }
    return result;
  }

  meanSquaredDistance(v: i32, point: v128): f64 {
    const weight = this.at(v).weight;
    return weight > 0 ? abs(this.sumAt(v, point)) / weight : 0;
  }

  @inline
  sumAt(v: i32, point: v128): f64 {
    const q = this.at(v);
    const x: f64 = xOf(point), y: f64 = yOf(point), z: f64 = zOf(point);
    return x * (q.xx * x + 2 * (q.xy * y + q.xz * z + q.x)) +
      y * (q.yy * y + 2 * (q.yz * z + q.y)) + z * (q.zz * z + 2 * q.z) + q.c;
  }
}
