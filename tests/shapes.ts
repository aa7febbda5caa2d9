// Small meshes of every awkward kind, and ways to spoil them.

import assert from "node:assert/strict";
import { PATCH_UNIT } from "../bundle/pattern.ts";
import type { Mesh } from "../bake/mesh.ts";
import { Chance } from "../bake/sources/generators/chance.ts";
import { heightfieldMesh } from "../bake/sources/heightmap.ts";
import { weldedNormals } from "../bake/sources/normals.ts";

/** Triangles, before they are rounded to single precision. */
export interface Shape {
  points: number[][];
  faces: number[][];
}

const TURN = 2 * Math.PI;

/** A grey mesh of a shape. */
export function meshOf({ points, faces }: Shape): Mesh {
  const positions = new Float32Array(points.flat());
  const indices = new Uint32Array(faces.flat());
  const normals = weldedNormals(positions, indices);
  return { origin: [0, 0, 0], positions, normals, indices, materials: [{ color: [.6, .6, .6] }] };
}

/** Quads over whole (i, j). Rows that `point` gives the same place are welded only by position. */
export function lattice(
  columns: number,
  rows: number,
  point: (i: number, j: number) => number[],
): Shape {
  const shape: Shape = { points: [], faces: [] };
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      const a = shape.points.push(point(i, j)) - 1, c = a + columns + 1;
      if (i < columns && j < rows) shape.faces.push([a, a + 1, c + 1], [a, c + 1, c]);
    }
  }
  return shape;
}

/** A square from -1 to 1 that faces +z, with waves of some height. */
export function sheet(columns: number, rows = columns, height = 0.1): Shape {
  return lattice(columns, rows, (i, j) => {
    const x = 2 * i / columns - 1, y = 2 * j / rows - 1;
    return [x, y, height * Math.sin(5 * x) * Math.cos(4 * y)];
  });
}

/** The outside of some unit cubes, each face cut into `cuts` by `cuts` quads. */
export function voxels(cells: number[][], cuts = 1): Shape {
  const isFilled = new Set(cells.map(String));
  return joined(...cells.flatMap((cell) =>
    [0, 1, 2, 3, 4, 5].flatMap((face) => {
      const axis = face % 3, isFar = face >= 3;
      if (isFilled.has(String(cell.with(axis, cell[axis] + (isFar ? 1 : -1))))) return [];
      return lattice(cuts, cuts, (i, j) => {
        const offset = isFar ? [cuts, i, j] : [0, j, i];
        return cell.map((x, k) => (x * cuts + offset[(k + 3 - axis) % 3]) / cuts);
      });
    })
  ));
}

/** A closed cube from -1 to 1. */
export function cube(cuts = 1): Shape {
  return moved(voxels([[0, 0, 0]], cuts), (point) => point.map((x) => 2 * x - 1));
}

/** A closed surface of 12 cuts² triangles, at `radius` from the origin in each direction. */
export function sphere(cuts: number, radius: (direction: number[]) => number = () => 1): Shape {
  return moved(cube(cuts), (point) => {
    const direction = point.map((x) => x / Math.hypot(...point));
    const length = radius(direction);
    return direction.map((x) => x * length);
  });
}

/** A sphere with bumps at every scale. */
export function rock(cuts: number, seed = 1, roughness = 0.12): Shape {
  const chance = new Chance(seed);
  return sphere(cuts, (direction) => 1 + roughness * chance.fractal3(direction, 1, 3, 0.35));
}

/** A ring round the z axis. */
export function torus(around: number, across: number, thickness = 0.35): Shape {
  return lattice(around, across, (i, j) => {
    const a = TURN * (i % around) / around, b = TURN * (j % across) / across;
    const radius = 1 + thickness * Math.cos(b);
    return [radius * Math.cos(a), radius * Math.sin(a), thickness * Math.sin(b)];
  });
}

/** A closed slab with `handles` holes through it. */
export function pretzel(handles: number, cuts: number): Shape {
  const cells = Array.from({ length: 3 * (2 * handles + 1) }, (_, i) => [i / 3 | 0, i % 3, 0]);
  return voxels(cells.filter(([x, y]) => x % 2 === 0 || y !== 1), cuts);
}

/** A band with one side. */
export function moebius(around: number, across: number): Shape {
  return lattice(around, across, (i, j) => {
    const a = TURN * (i % around) / around, w = (i === around ? across - j : j) / across - 0.5;
    const radius = 1 + w * Math.cos(a / 2);
    return [radius * Math.cos(a), radius * Math.sin(a), w * Math.sin(a / 2)];
  });
}

/** A coiled strip, one quad wide. */
export function ribbon(length: number): Shape {
  return lattice(length, 1, (i, j) => [Math.cos(i / 20), Math.sin(i / 20), i / 400 + j / 10]);
}

/** Rows of (radius, z) turned round the z axis. A radius of 0 makes a fan. */
export function lathe(around: number, profile: number[][]): Shape {
  const shape = lattice(around, profile.length - 1, (i, j) => {
    const [radius, z] = profile[j], a = TURN * (i % around) / around;
    return [radius * Math.cos(a), radius * Math.sin(a), z];
  });
  const isProper = (face: number[]) => new Set(face.map((v) => `${shape.points[v]}`)).size === 3;
  return { ...shape, faces: shape.faces.filter(isProper) };
}

/** Hills 100 across, with y up. */
export function terrain(samples: number, seed = 1): Mesh {
  const chance = new Chance(seed);
  const heights = new Float32Array(samples * samples).map((_, i) =>
    4 * chance.fractal2(i % samples / samples, Math.floor(i / samples) / samples, 1.5, 4, 0.4)
  );
  return heightfieldMesh({ heights, columns: samples, rows: samples, size: [100, 100] });
}

/** A shape with its points moved. */
export function moved(shape: Shape, move: (point: number[], index: number) => number[]): Shape {
  return { ...shape, points: shape.points.map(move) };
}

/** Several shapes as one. */
export function joined(...shapes: Shape[]): Shape {
  const whole: Shape = { points: [], faces: [] };
  for (const { points, faces } of shapes) {
    const first = whole.points.length;
    for (const face of faces) whole.faces.push(face.map((vertex) => first + vertex));
    for (const point of points) whole.points.push(point);
  }
  return whole;
}

/** A shape in which a seeded `share` of the faces are each replaced by what `change` gives. */
export function spoiled(
  shape: Shape,
  share: number,
  change: (face: number[]) => number[][],
  seed = 1,
): Shape {
  const chance = new Chance(seed);
  const faces = shape.faces.flatMap((face) => chance.between(0, 1) < share ? change(face) : [face]);
  return { ...shape, faces };
}

/** A shape in which no two faces share a vertex. */
export function unwelded({ points, faces }: Shape): Shape {
  return {
    points: faces.flat().map((vertex) => points[vertex]),
    faces: faces.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2]),
  };
}

/** The directed edges, between exact positions, that have no edge running the other way. */
export function unmatchedEdges(positions: ArrayLike<number>, indices: ArrayLike<number>): string[] {
  const names = Array.from(
    { length: positions.length / 3 },
    (_, v) => `${positions[3 * v]},${positions[3 * v + 1]},${positions[3 * v + 2]}`,
  );
  const surplus = new Map<string, number>();
  for (let i = 0; i < indices.length; i++) {
    const from = names[indices[i]], to = names[indices[i % 3 === 2 ? i - 2 : i + 1]];
    if (from === to) continue;
    const edge = from < to ? `${from} ${to}` : `${to} ${from}`;
    surplus.set(edge, (surplus.get(edge) ?? 0) + (from < to ? 1 : -1));
  }
  return [...surplus].filter(([, count]) => count !== 0).map(([edge]) => edge);
}

function doubleAreas(uvs: ArrayLike<number>, indices: ArrayLike<number>): number[] {
  return Array.from({ length: indices.length / 3 }, (_, t) => {
    const [a, b, c] = [0, 1, 2].map((k) => 2 * indices[3 * t + k]);
    return (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
      (uvs[b + 1] - uvs[a + 1]) * (uvs[c] - uvs[a]);
  });
}

/** Checks that triangles cover patch space once, and have so many edges on its outline. */
export function assertTiles(
  uvs: ArrayLike<number>,
  indices: ArrayLike<number>,
  outline: number,
): void {
  const areas = doubleAreas(uvs, indices);
  assert.ok(areas.every((area) => area > 0));
  assert.equal(areas.reduce((sum, area) => sum + area), PATCH_UNIT ** 2);
  const flat = Array.from(uvs).flatMap((value, i) => i % 2 === 0 ? value : [value, 0]);
  assert.equal(unmatchedEdges(flat, indices).length, outline);
}
