// What exporters make of ordinary shapes.

import { Chance } from "../../bake/sources/generators/chance.ts";
import { moved, type Shape, spoiled, unwelded } from "../shapes.ts";

export function flipped(shape: Shape, share = 1): Shape {
  return spoiled(shape, share, (face) => [face.toReversed()]);
}

export function scaled(shape: Shape, factor: number, offset = [0, 0, 0]): Shape {
  return moved(shape, (point) => point.map((x, axis) => factor * x + offset[axis]));
}

/** A soup whose copies of a vertex differ in the last of so many decimals. */
export function roundedSoup(shape: Shape, decimals: number): Shape {
  const chance = new Chance(decimals), half = 10 ** -decimals / 2;
  const round = (x: number): number => Number((x + chance.between(-half, half)).toFixed(decimals));
  return moved(unwelded(shape), (point) => point.map(round));
}

/** A lattice's own quads. A reader cuts a reversed one along its other diagonal. */
export function asQuads({ points, faces }: Shape): Shape {
  return { points, faces: faces.flatMap((face, i) => i % 2 ? [] : [[...face, faces[i + 1][2]]]) };
}

/** The faces above y = 0 are cut in four, and their neighbours below are not told. */
export function halfRefined(shape: Shape): Shape {
  const points = [...shape.points];
  const middle = (a: number, b: number): number =>
    points.push(points[a].map((x, axis) => (x + points[b][axis]) / 2)) - 1;
  const faces = shape.faces.flatMap(([a, b, c]) => {
    if (points[a][1] < 0) return [[a, b, c]];
    const ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
    return [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]];
  });
  return { points, faces };
}

/** Copies of a shape, a `size` of its own, strewn through a cube from -1.5 to 1.5. */
export function strewn(shape: Shape, count: number, size: number): Shape[] {
  const chance = new Chance(count);
  return Array.from(
    { length: count },
    () => scaled(shape, size, [0, 1, 2].map(() => chance.between(-1.5, 1.5))),
  );
}
