// What a remeshed surface is like, with its vertices welded by position.

import { vec3d } from "wgpu-matrix";
import type { Mesh } from "../../bake/mesh.ts";
import { welded } from "../../bake/sources/weld.ts";

export function pointOf({ positions }: Mesh, vertex: number): number[] {
  return [...positions.subarray(3 * vertex, 3 * vertex + 3)];
}

export function pointsOf(mesh: Mesh): number[][] {
  return [...new Set(welded(mesh).indices)].map((vertex) => pointOf(mesh, vertex));
}

export function facesOf(mesh: Mesh): number[][] {
  const { indices } = welded(mesh);
  return Array.from(
    { length: indices.length / 3 },
    (_, t) => [...indices.subarray(3 * t, 3 * t + 3)],
  );
}

/** For each edge, the angles that face it, in degrees. */
export function facingAngles(mesh: Mesh): number[][] {
  const byEdge = new Map<string, number[]>();
  for (const face of facesOf(mesh)) {
    for (let k = 0; k < 3; k++) {
      const ends = face.toSpliced(k, 1), apex = pointOf(mesh, face[k]);
      const [u, v] = ends.map((end) => vec3d.subtract(pointOf(mesh, end), apex));
      byEdge.getOrInsert(String(ends.sort()), []).push(vec3d.angle(u, v) * 180 / Math.PI);
    }
  }
  return [...byEdge.values()];
}

/** Vertices, less edges, plus faces. */
export function eulerOf(mesh: Mesh): number {
  return pointsOf(mesh).length - facingAngles(mesh).length + mesh.indices.length / 3;
}
