/** A mesh coloured by its distance from another. */
import { srgbToLinear } from "../../bundle/srgb.ts";
import type { Mesh } from "../mesh.ts";
import { defaultMaterial } from "../sources/material.ts";
import { withSmoothNormals } from "../sources/normals.ts";
import { DistanceMeter, type Triangles } from "./mesh_distance.ts";

/** Colours lie at vertices, so a mesh with fewer triangles than this is cut finer. */
const LEAST_TRIANGLES = 50_000;
/** Blue, cyan, green, yellow and red, in sRGB. */
const RAMP = [[0.1, 0.2, 0.9], [0.1, 0.8, 0.9], [0.1, 0.8, 0.2], [1, 0.9, 0.1], [1, 0, 0]];

/**
 * `surface`, blue where it touches `other` and red at a distance of `redAt`. The ramp follows the
 * square root, since most of a surface is far nearer than its worst point.
 */
export async function errorMap(surface: Triangles, other: Triangles, redAt: number): Promise<Mesh> {
  const fine = subdivided(surface);
  const distances = (await DistanceMeter.from(other)).vertexDistances(fine);
  const colors = new Float32Array(3 * distances.length), last = RAMP.length - 1;
  distances.forEach((distance, vertex) => {
    const along = redAt > 0 ? last * Math.sqrt(Math.min(distance / redAt, 1)) : 0;
    const stop = Math.min(Math.floor(along), last - 1), t = along - stop;
    for (let k = 0; k < 3; k++) {
      colors[3 * vertex + k] = srgbToLinear((1 - t) * RAMP[stop][k] + t * RAMP[stop + 1][k]);
    }
  });
  const { origin = [0, 0, 0], positions, indices } = fine;
  const materials = [{ ...defaultMaterial(true), doubleSided: true }];
  return withSmoothNormals({ origin, positions, indices, colors, materials });
}

/** Every triangle as n² like it, with the same n for all, so that their edges still meet. */
function subdivided(mesh: Triangles): Triangles {
  const count = mesh.indices.length / 3, n = Math.ceil(Math.sqrt(LEAST_TRIANGLES / count));
  if (n === 1) return mesh;
  const positions: number[] = [], indices: number[] = [], from = mesh.positions;
  for (let triangle = 0; triangle < count; triangle++) {
    const [a, b, c] = mesh.indices.subarray(3 * triangle, 3 * triangle + 3).map((v) => 3 * v);
    for (let row = 0; row <= n; row++) {
      for (let i = 0; i <= row; i++) {
        const here = positions.length / 3, below = here + row + 1;
        for (let k = 0; k < 3; k++) {
          positions.push(((n - row) * from[a + k] + (row - i) * from[b + k] + i * from[c + k]) / n);
        }
        if (row < n) indices.push(here, below, below + 1);
        if (row < n && i < row) indices.push(here, below + 1, here + 1);
      }
    }
  }
  return { ...mesh, positions: new Float32Array(positions), indices: new Uint32Array(indices) };
}
