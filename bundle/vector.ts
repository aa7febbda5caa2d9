/** A point or direction: x, y, z. Y is up. */
export type Vec3 = [number, number, number];
