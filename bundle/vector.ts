/** A point or direction: x, y, z. Y is up. */
export type Vec3 = [number, number, number];

/** An axis-aligned box. */
export interface Bounds {
  /** The least x, y and z. */
  min: Vec3;
  /** The greatest. */
  max: Vec3;
}

/** A box's eight corners. */
export function cornersOf({ min, max }: Bounds): Vec3[] {
  const corner = (i: number) => min.map((low, axis) => i >> axis & 1 ? max[axis] : low) as Vec3;
  return Array.from({ length: 8 }, (_, i) => corner(i));
}

/** The length of a box's diagonal. */
export function diagonalOf({ min, max }: Bounds): number {
  return Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}

/**
 * The normal of the triangle whose indices start at `first`, as long as twice its area. It is
 * written to `out`, as callers go through millions.
 */
export function areaVector(
  p: ArrayLike<number>,
  indices: ArrayLike<number>,
  first: number,
  out: Float64Array,
): void {
  const a = 3 * indices[first], b = 3 * indices[first + 1], c = 3 * indices[first + 2];
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
}

const normal = new Float64Array(3);

/** The area of one triangle of a mesh. */
export function triangleArea(
  positions: ArrayLike<number>,
  indices: ArrayLike<number>,
  triangle: number,
): number {
  areaVector(positions, indices, 3 * triangle, normal);
  return Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) / 2;
}

/** Between two of some packed xyz positions. */
export function distanceBetween(xyz: Float32Array, a: number, b: number): number {
  const x = xyz[3 * a] - xyz[3 * b], y = xyz[3 * a + 1] - xyz[3 * b + 1];
  return Math.sqrt(x * x + y * y + (xyz[3 * a + 2] - xyz[3 * b + 2]) ** 2);
}
