/** Where a mesh's look changes abruptly, which a map can only follow with many samples. */
import { distanceBetween } from "../../bundle/vector.ts";
import type { Mesh } from "../mesh.ts";
import { firstAtPosition } from "../sources/weld.ts";

/** Normals that are split by less than 10° hardly show it. */
const SMOOTH_COSINE = Math.cos(10 * Math.PI / 180);
const SMOOTH_COLOR_STEP = 0.03;

/** For each vertex, whether the triangles at its position differ in normal, colour or material. */
export function hardVertices(mesh: Mesh): Uint8Array {
  const { normals: n, colors, indices, triangleMaterials } = mesh;
  const first = firstAtPosition(mesh.positions), isHard = new Uint8Array(first.length);
  first.forEach((other, vertex) => {
    if (other === vertex) return;
    const a = 3 * vertex, b = 3 * other;
    const cosine = n[a] * n[b] + n[a + 1] * n[b + 1] + n[a + 2] * n[b + 2];
    const isRecolored = colors &&
      [0, 1, 2].some((c) => Math.abs(colors[a + c] - colors[b + c]) > SMOOTH_COLOR_STEP);
    if (cosine < SMOOTH_COSINE || isRecolored) isHard[other] = 1;
  });
  if (triangleMaterials) {
    const worn = new Int32Array(first.length).fill(-1);
    indices.forEach((vertex, corner) => {
      const at = first[vertex], material = triangleMaterials[corner / 3 | 0];
      if (worn[at] >= 0 && worn[at] !== material) isHard[at] = 1;
      worn[at] = material;
    });
  }
  return isHard.map((_, vertex) => isHard[first[vertex]]);
}

/** The length of a triangle's edges that join two hard vertices. */
export function hardLength(
  { positions, indices }: Mesh,
  isHard: Uint8Array,
  triangle: number,
): number {
  let length = 0;
  for (let k = 0; k < 3; k++) {
    const from = indices[3 * triangle + k], to = indices[3 * triangle + (k + 1) % 3];
    if (isHard[from] && isHard[to]) length += distanceBetween(positions, from, to);
  }
  return length;
}
