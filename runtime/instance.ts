import type { Vec3 } from "../bundle/vector.ts";

/** One placement of an asset: scaled, then rotated, then moved. */
export interface Instance {
  /** The asset's name in the scene. */
  asset: string;
  position: Vec3;
  /** A unit quaternion, xyzw. */
  rotation: [number, number, number, number];
  /** Along the asset's own axes. A negative value mirrors. */
  scale: Vec3;
  /** Its asset's: the most that a patch's weight may multiply the tolerance by. Default 1. */
  maxWeight?: number;
}
