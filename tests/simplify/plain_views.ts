// The oracle for the view methods: a z-buffer by ray casting, and eq. 1 to 4 as they are printed.

import { vec4d } from "wgpu-matrix";
import type { Shape } from "../../bake/mesh.ts";
import type { Sight } from "../../bake/simplify/views.ts";

/** For each view, the pixels of the background and then of each triangle. */
export function plainHistograms(shape: Shape, sights: Sight[], size: number): number[][] {
  return sights.map(({ clipFromMesh, occluders }) => {
    const depths = new Float64Array(size * size).fill(Infinity), ids = new Int32Array(size * size);
    const draw = (shape: Shape, matrix: Float64Array, idOf: (triangle: number) => number) => {
      const corners = Array.from(shape.indices, (vertex) => {
        const point = [...shape.positions.subarray(3 * vertex, 3 * vertex + 3), 1];
        const [x, y, , w] = vec4d.transformMat4(point, matrix);
        return [x, y, w];
      });
      for (let triangle = 0; 3 * triangle < corners.length; triangle++) {
        const [a, b, c] = corners.slice(3 * triangle, 3 * triangle + 3);
        const [columns, rows] = [0, 1].map((axis) => spanOf([a, b, c], axis, size));
        for (const row of rows) {
          for (const column of columns) {
            const depth = hit(a, b, c, (2 * column + 1) / size - 1, (2 * row + 1) / size - 1);
            if (!(depth < depths[row * size + column])) continue;
            depths[row * size + column] = depth;
            ids[row * size + column] = idOf(triangle);
          }
        }
      }
    };
    draw(shape, clipFromMesh, (triangle) => triangle + 1);
    for (const { shape, clipFromShape } of occluders) draw(shape, clipFromShape, () => 0);
    const counts = Array<number>(shape.indices.length / 3 + 1).fill(0);
    for (const id of ids) counts[id]++;
    return counts;
  });
}

function spanOf(corners: number[][], axis: number, size: number): number[] {
  const all = Array.from({ length: size }, (_, i) => i);
  if (corners.some(([, , w]) => w <= 0)) return all;
  const places = corners.map((corner) => (corner[axis] / corner[2] + 1) * size / 2);
  return all.slice(Math.max(Math.min(...places), 0), Math.max(Math.max(...places) + 1, 0));
}

/** The w at which the ray through (x, y) meets a triangle, or NaN. */
function hit(a: number[], b: number[], c: number[], x: number, y: number): number {
  const area = (p: number[], q: number[]) =>
    (p[0] - x * p[2]) * (q[1] - y * q[2]) - (p[1] - y * p[2]) * (q[0] - x * q[2]);
  const u = area(b, c), v = area(c, a), w = area(a, b), sum = u + v + w;
  const depth = (u * a[2] + v * b[2] + w * c[2]) / sum;
  return u / sum >= 0 && v / sum >= 0 && w / sum >= 0 && depth > 0 ? depth : NaN;
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** Eq. 1 or eq. 3, for each view. */
function measures(name: "vmi" | "entropy", histograms: number[][]): number[] {
  const given = histograms.map((areas) => {
    const total = sum(areas);
    return areas.map((area) => area / total);
  });
  const mean = given[0].map((_, o) => sum(given.map((p) => p[o])) / given.length);
  const term = (p: number, o: number) => p * Math.log(name === "vmi" ? p / mean[o] : 1 / p);
  return given.map((view) => sum(view.map((p, o) => p > 0 ? term(p, o) : 0)));
}

/** Eq. 4. */
export function plainChange(
  name: "vmi" | "entropy",
  before: number[][],
  after: number[][],
): number {
  const later = measures(name, after);
  return sum(measures(name, before).map((value, view) => Math.abs(value - later[view])));
}
