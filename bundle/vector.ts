/** A point or direction: x, y, z. Y is up. */
export type Vec3 = [number, number, number];

/** An axis-aligned box. */
export interface Bounds {
  /** The least x, y and z. */
  min: Vec3;
  /** The greatest. */
  max: Vec3;
}

/** The length of a box's diagonal. */
export function diagonalOf({ min, max }: Bounds): number {
  return Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}
