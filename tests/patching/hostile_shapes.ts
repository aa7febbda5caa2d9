// A seeded family of meshes that no exporter should write.

import { Chance } from "../../bake/sources/generators/chance.ts";
import * as shapes from "../shapes.ts";

type Make = (size: number, chance: Chance) => shapes.Shape;
type Spoil = (shape: shapes.Shape, chance: Chance) => shapes.Shape;

const pick = (chance: Chance, count: number): number => Math.floor(chance.between(0, count));
const some = (change: (face: number[]) => number[][]): Spoil => (shape, chance) =>
  shapes.spoiled(shape, chance.between(0, 0.6) ** 2, change, pick(chance, 1e6));

/** Each has roughly 12 size² triangles. */
export const BASES: Record<string, Make> = {
  rock: (size, chance) => shapes.rock(size, pick(chance, 1e6), chance.between(0, 0.5)),
  cube: (size) => shapes.cube(size),
  torus: (size, chance) => shapes.torus(4 * size, 2 + size, chance.between(0.02, 1.2)),
  sheet: (size, chance) => shapes.sheet(2 * size, 3 * size, pick(chance, 3) ** 3 / 8),
  pretzel: (size, chance) => shapes.pretzel(1 + pick(chance, 5), Math.ceil(size / 4)),
  moebius: (size) => shapes.moebius(6 * size, size),
  ribbon: (size) => shapes.ribbon(6 * size * size),
  can: (size) => shapes.lathe(3 * size * size, [[0, 0], [1, 0], [1, 9], [0, 9]]),
  spiky: (size, chance) => {
    const noise = new Chance(pick(chance, 1e6));
    return shapes.sphere(size, ([x, y, z]) => noise.noise3(99 * x, 99 * y, 99 * z) > 0.7 ? 20 : 1);
  },
  rubble: (size, chance) => {
    const cell = () => [0, 1, 2].map(() => pick(chance, 2 + size / 2));
    const cells = new Map(Array.from({ length: size * size }, cell).map((at) => [`${at}`, at]));
    return shapes.voxels([...cells.values()], 1 + pick(chance, 2));
  },
  tangle: (size, chance) => {
    const points = Array.from({ length: 3 * size }, () => [0, 1, 2].map(() => pick(chance, 9)));
    const face = () => [0, 1, 2].map(() => pick(chance, points.length));
    return { points, faces: Array.from({ length: 12 * size * size }, face) };
  },
};

/** Moves depend only on the point, so that what was welded stays welded. */
export const SPOILERS: Record<string, Spoil> = {
  holes: some(() => []),
  flips: some((face) => [face.toReversed()]),
  duplicates: some((face) => [face, face]),
  backs: some((face) => [face, face.toReversed()]),
  needles: some((face) => [face, [face[0], face[0], face[1]]]),
  snapped: (shape, chance) => {
    const steps = 2 + pick(chance, 12);
    return shapes.moved(shape, (point) => point.map((x) => Math.round(x * steps) / steps));
  },
  crumpled: (shape, chance) => {
    const depth = chance.between(0, 1) ** 3;
    const shift = ([x, y, z]: number[], k: number) => chance.noise3(37 * x + k, 37 * y, 37 * z);
    return shapes.moved(shape, (point) => point.map((x, k) => x + depth * shift(point, k)));
  },
  stretched: (shape, chance) => {
    const factors = [0, 1, 2].map(() => 10 ** chance.between(-2, 2));
    return shapes.moved(shape, (point) => point.map((x, k) => x * factors[k]));
  },
  flattened: (shape) => shapes.moved(shape, ([x, y]) => [x, y, 0]),
  distant: (shape, chance) => {
    const offset = 10 ** chance.between(1, 5);
    return shapes.moved(shape, (point) => point.map((x) => x + offset));
  },
};

/** One of `BASES`, put through some of `SPOILERS`. */
export function hostileShape(
  base: string,
  size: number,
  spoilers: string[],
  seed: number,
): shapes.Shape {
  const chance = new Chance(seed);
  const spoil = (shape: shapes.Shape, name: string) => SPOILERS[name](shape, chance);
  return spoilers.reduce(spoil, BASES[base](size, chance));
}
