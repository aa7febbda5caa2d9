/** Finding a mesh's borders without building its edges, so that a closed scan pays one pass. */
import { nextSide } from "../../../bundle/base_page.ts";

/**
 * The corners whose vertices end an edge with an odd number of faces. Round any other vertex, each
 * neighbour is met an even number of times, and their hashes cancel.
 */
export function borderCorners(indices: Uint32Array, vertexCount: number): number[] {
  const parities = new Int32Array(vertexCount), corners: number[] = [];
  for (let first = 0; first < indices.length; first += 3) {
    const a = indices[first], b = indices[first + 1], c = indices[first + 2];
    if (isDegenerate(indices, first)) continue;
    const all = scrambled(a) ^ scrambled(b) ^ scrambled(c);
    parities[a] ^= all ^ scrambled(a);
    parities[b] ^= all ^ scrambled(b);
    parities[c] ^= all ^ scrambled(c);
  }
  for (let corner = 0; corner < indices.length; corner++) {
    if (parities[indices[corner]] !== 0 && !isDegenerate(indices, corner)) corners.push(corner);
  }
  return corners;
}

/** The sides that are the only one along their edge, each named by the corner where it starts. */
export function borderSides(indices: Uint32Array, vertexCount: number): number[] {
  const corners = borderCorners(indices, vertexCount), isOnBorder = new Uint8Array(vertexCount);
  for (const corner of corners) isOnBorder[indices[corner]] = 1;
  const sides = corners.filter((side) => isOnBorder[indices[nextSide(side)]]);
  const edgeOf = (side: number): number => {
    const from = indices[side], to = indices[nextSide(side)];
    return Math.min(from, to) * vertexCount + Math.max(from, to);
  };
  const faces = new Map<number, number>();
  for (const side of sides) faces.set(edgeOf(side), (faces.get(edgeOf(side)) ?? 0) + 1);
  return sides.filter((side) => faces.get(edgeOf(side)) === 1);
}

/** Whether the triangle that a corner is in uses a vertex twice. */
export function isDegenerate(indices: Uint32Array, corner: number): boolean {
  const first = corner - corner % 3;
  const a = indices[first], b = indices[first + 1], c = indices[first + 2];
  return a === b || b === c || c === a;
}

/** A hash that keeps no pattern of a grid's numbering, and is never zero for a vertex. */
export function scrambled(value: number): number {
  value = Math.imul(value + 1 ^ value + 1 >>> 16, 0x85ebca6b);
  value = Math.imul(value ^ value >>> 13, 0xc2b2ae35);
  return value ^ value >>> 16;
}
