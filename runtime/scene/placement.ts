import { quatn } from "wgpu-matrix";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Instance } from "../instance.ts";

type Quaternion = Instance["rotation"];

/** One entry of a scene's `instances`: a single instance, or a grid of them. */
export interface Placement {
  asset: string;
  /** Of a grid, the middle of its first row. Default: the origin. */
  position?: Vec3;
  /** Of any length but zero. Applied before a random turn. */
  rotation?: Quaternion;
  scale?: number | Vec3;
  /** Columns along x, and rows towards -z. */
  grid?: [number, number];
  /** Between columns and between rows. */
  spacing?: number | [number, number];
  /** A seed: turns each instance to a uniformly random orientation. */
  randomRotation?: number;
  /** A seed: turns each instance about Y only. */
  randomYaw?: number;
}

/** The instances that a placement stands for, row by row. */
export function layOut(placement: Placement): Instance[] {
  const { asset, position: [x, y, z] = [0, 0, 0], grid: [columns, rows] = [1, 1] } = placement;
  const { spacing = 0, scale = 1, rotation = [0, 0, 0, 1] } = placement;
  const [stepX, stepZ] = typeof spacing === "number" ? [spacing, spacing] : spacing;
  const length = Math.hypot(...rotation);
  const unitRotation = rotation.map((component) => component / length);
  const nextTurn = turnsOf(placement);
  return Array.from({ length: columns * rows }, (_, i) => ({
    asset,
    position: [
      x + (i % columns - (columns - 1) / 2) * stepX,
      y,
      z - Math.floor(i / columns) * stepZ,
    ],
    rotation: quatn.multiply(nextTurn(), unitRotation) as Quaternion,
    scale: typeof scale === "number" ? [scale, scale, scale] : [...scale],
  }));
}

function turnsOf({ randomRotation, randomYaw }: Placement): () => Quaternion {
  const random = seededRandom(randomRotation ?? randomYaw ?? 0);
  const onCircle = (radius: number): [number, number] => {
    const angle = 2 * Math.PI * random();
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  };
  return () => {
    if (randomRotation !== undefined) {
      // Uniform on the 3-sphere: two circles whose squared radii split 1 at a uniform point.
      const split = random();
      return [...onCircle(Math.sqrt(split)), ...onCircle(Math.sqrt(1 - split))];
    }
    const [sin, cos] = randomYaw === undefined ? [0, 1] : onCircle(1);
    return [0, sin, 0, cos];
  };
}

/** Numbers in [0, 1): a counter, started from the seed and put through MurmurHash3's finaliser. */
function seededRandom(seed: number): () => number {
  const scramble = (x: number) => {
    x = Math.imul(x ^ x >>> 16, 0x85ebca6b);
    x = Math.imul(x ^ x >>> 13, 0xc2b2ae35);
    return (x ^ x >>> 16) >>> 0;
  };
  let counter = scramble(seed ^ scramble(Math.floor(seed / 2 ** 32)));
  return () => scramble(counter = counter + 0x9e3779b9 | 0) / 2 ** 32;
}
