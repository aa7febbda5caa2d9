/**
 * Closes the seams that exact welding leaves open. Each side of an open seam would get levels of its
 * own, with a crack between them, and a soup that is all seams would get none.
 */
import { distanceBetween } from "../../../bundle/vector.ts";
import type { Shape } from "../../mesh.ts";
import { nearWelds, WIDEST_GAP } from "./near_weld.ts";
import { findJunctions, type Junction, splitTriangle } from "./t_junctions.ts";

/** A shape's triangles, with its seams closed. They keep their numbers, and new ones follow. */
export interface Mended {
  indices: Uint32Array;
  /** For each new triangle, the one that it was cut from. */
  cutFrom: number[];
  /** For each of the shape's triangles, the farthest that any point of it has moved. */
  shifts: Float32Array;
  /** The vertices that the mending rests on. */
  seamVertices: Uint32Array;
}

/** Mends a welded shape, whose bounds have this `diagonal`. */
export function mend({ positions, indices: torn }: Shape, diagonal: number): Mended {
  const shifts = new Float32Array(torn.length / 3), isOnSeam = new Uint8Array(positions.length / 3);
  const into = nearWelds({ positions, indices: torn }, WIDEST_GAP * diagonal);
  const indices = torn.slice();
  for (let corner = 0; corner < torn.length; corner++) {
    const from = torn[corner], to = indices[corner] = into[from], triangle = corner / 3 | 0;
    if (from === to) continue;
    isOnSeam[from] = isOnSeam[to] = 1;
    shifts[triangle] = Math.max(shifts[triangle], distanceBetween(positions, from, to));
  }

  const junctions = findJunctions({ positions, indices }, WIDEST_GAP * diagonal);
  const added: number[] = [], cutFrom: number[] = [];
  for (const triangle of new Set(junctions.keys().map((side) => side / 3 | 0))) {
    const rows = [0, 1, 2].map((k): Junction[] => junctions.get(3 * triangle + k) ?? []);
    const corners = [...indices.subarray(3 * triangle, 3 * triangle + 3)];
    const parts = splitTriangle(corners, rows.map((row) => row.map(({ vertex }) => vertex)));
    shifts[triangle] += rows.flat().reduce((most, { distance }) => Math.max(most, distance), 0);
    for (const vertex of parts) isOnSeam[vertex] = 1;
    indices.set(parts.slice(0, 3), 3 * triangle);
    for (let i = 3; i < parts.length; i += 3) {
      added.push(parts[i], parts[i + 1], parts[i + 2]);
      cutFrom.push(triangle);
    }
  }
  const seamVertices = into.map((_, vertex) => vertex).filter((vertex) => isOnSeam[vertex]);
  return { indices: followedBy(indices, added), cutFrom, shifts, seamVertices };
}

/** A shape's triangles as they are. */
export function unmended({ indices }: Shape): Mended {
  const shifts = new Float32Array(indices.length / 3);
  return { indices, cutFrom: [], shifts, seamVertices: new Uint32Array() };
}

function followedBy(first: Uint32Array, rest: number[]): Uint32Array {
  if (rest.length === 0) return first;
  const whole = new Uint32Array(first.length + rest.length);
  whole.set(first);
  whole.set(rest, first.length);
  return whole;
}
