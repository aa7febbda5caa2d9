import earcut from "earcut";
import { NumberList } from "./number_list.ts";
import type { PolygonMesh } from "./polygon_mesh.ts";

/** Triangles in terms of the polygons that they were cut from. */
export interface Triangulation {
  /** Three indices into the mesh's corners for each triangle. */
  corners: Uint32Array;
  /** The face of each triangle. */
  faces: Uint32Array;
}

/** Cuts faces into triangles that keep their winding. Points and lines are dropped. */
export function triangulate({ positions, corners, faceSizes: sizes }: PolygonMesh): Triangulation {
  if (!sizes || sizes.every((size) => size === 3)) {
    // Both count from zero, so one array serves.
    const numbers = new Uint32Array(corners.length);
    for (let i = 0; i < numbers.length; i++) numbers[i] = i;
    return { corners: numbers, faces: numbers.subarray(0, corners.length / 3) };
  }
  const triangleCorners = new NumberList(Uint32Array);
  const faces = new NumberList(Uint32Array);
  const triangle = [0, 1, 2];
  for (let face = 0, first = 0; face < sizes.length; first += sizes[face++]) {
    if (sizes[face] < 3) continue;
    const cut = sizes[face] === 3
      ? triangle
      : cutPolygon(flatten(positions, corners.subarray(first, first + sizes[face])));
    for (const corner of cut) triangleCorners.push(first + corner);
    faces.padTo(triangleCorners.length / 3, face);
  }
  return { corners: triangleCorners.view(), faces: faces.view() };
}

/** The polygon as xy pairs, counter-clockwise, in the axis plane where it looks largest. */
function flatten(positions: Float64Array, polygon: Int32Array): number[] {
  const at = (corner: number, axis: number) =>
    positions[3 * polygon[corner] + axis % 3] - positions[3 * polygon[0] + axis % 3];
  let axis = 0, largest = 0;
  for (let k = 0; k < 3; k++) {
    let area = 0;
    for (let i = 2; i < polygon.length; i++) {
      area += at(i - 1, k + 1) * at(i, k + 2) - at(i - 1, k + 2) * at(i, k + 1);
    }
    if (Math.abs(area) > Math.abs(largest)) {
      axis = k;
      largest = area;
    }
  }
  const points = [];
  for (let i = 0; i < polygon.length; i++) {
    points.push(at(i, axis + 1), at(i, axis + 2) * Math.sign(largest));
  }
  return points;
}

function cutPolygon(points: number[]): number[] {
  const count = points.length / 2;
  if (isFanFromFirst(points)) return fan(Array.from({ length: count }, (_, i) => i));

  // Earcut may skip corners on a straight edge. The neighbouring face uses them, so the slit
  // between the two is closed with triangles of no area.
  const triangles = earcut(points);
  const kept = [...new Set(triangles)].sort((a, b) => a - b);
  if (kept.length === 0) kept.push(0, count - 1);
  const slits = kept.flatMap((from, i) => {
    const to = kept[i + 1] ?? kept[0] + count;
    return fan(Array.from({ length: to - from + 1 }, (_, step) => (from + step) % count));
  });
  return triangles.concat(slits);
}

/** Whether every triangle of the fan from the first corner, which is at (0, 0), faces forward. */
function isFanFromFirst(points: number[]): boolean {
  for (let i = 4; i < points.length; i += 2) {
    if (points[i - 2] * points[i + 1] <= points[i - 1] * points[i]) return false;
  }
  return true;
}

function fan(corners: number[]): number[] {
  const triangles = [];
  for (let i = 2; i < corners.length; i++) triangles.push(corners[0], corners[i - 1], corners[i]);
  return triangles;
}
