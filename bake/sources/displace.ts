import { nextSide } from "../../bundle/base_page.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import type { Mesh } from "../mesh.ts";
import { type Raster, toGray } from "./images/raster.ts";
import { weldedNormals, withSmoothNormals } from "./normals.ts";
import { meshOf, type SeamedMesh, seamedMeshOf, subdivide } from "./subdivision/subdivide.ts";

/** Just over a texel's diagonal, which gives about one vertex for each texel. */
const FINEST_EDGE_TEXELS = 1.5;

/** How a map displaces a mesh. */
export interface DisplaceOptions {
  /** How far white moves the surface. Default: 2% of the mesh's box diagonal. */
  height?: number;
  /** Default: a little over the 2,097,152 that a map of 1024 x 1024 needs. */
  maxTriangles?: number;
}

/** Subdivides a mesh to about one vertex for each texel of `map`, and moves those outwards. */
export function displaceMesh(
  coarse: Mesh & { uvs: Float32Array },
  map: Raster,
  options: DisplaceOptions = {},
): Mesh {
  const diagonal = diagonalOf(boundsOf(coarse.positions));
  const { height = 0.02 * diagonal, maxTriangles = 2_200_000 } = options;
  const { normals: _normals, tangents: _tangents, ...bare } = coarse;
  const directions = weldedNormals(coarse.positions, coarse.indices);
  const lengthOf = ({ indices, uvs }: SeamedMesh, corner: number): number => {
    const a = 2 * indices[corner], b = 2 * indices[nextSide(corner)];
    const across = (uvs[a] - uvs[b]) * map.width, down = (uvs[a + 1] - uvs[b + 1]) * map.height;
    return Math.sqrt(across ** 2 + down ** 2) / FINEST_EDGE_TEXELS;
  };
  const fine = subdivide({ ...seamedMeshOf(bare), directions }, lengthOf, maxTriangles);
  const tiled = coarse.uvs.some((value) => value < -0.001 || value > 1.001);
  movePoints(fine, bilinearSampler(map, height, tiled));

  // A normal map imitates the relief that is now real, and would count it twice.
  const materials = coarse.materials.map(({ normalMap: _, ...rest }) => rest);
  return withSmoothNormals({ ...meshOf(fine, coarse), materials });
}

/** The sides of a seam read different heights. Their point takes the mean, so it stays shut. */
function movePoints(mesh: SeamedMesh, heightAt: (u: number, v: number) => number): void {
  const { positions, points, uvs } = mesh, directions = mesh.directions!;
  const sums = new Float64Array(positions.length / 3), counts = new Uint32Array(sums.length);
  points.forEach((point, vertex) => {
    sums[point] += heightAt(uvs[2 * vertex], uvs[2 * vertex + 1]);
    counts[point]++;
  });
  counts.forEach((count, point) => {
    const i = 3 * point;
    const length = Math.sqrt(directions[i] ** 2 + directions[i + 1] ** 2 + directions[i + 2] ** 2);
    if (count === 0 || length === 0) return;
    for (let k = i; k < i + 3; k++) positions[k] += directions[k] / length * sums[point] / count;
  });
}

/** An untiled map is clamped, or each border would take half its height from the opposite one. */
function bilinearSampler(map: Raster, white: number, tiled: boolean) {
  const { width, height } = map, values = toGray(map, white);
  const address = (i: number, size: number) =>
    tiled ? (i % size + size) % size : Math.min(Math.max(i, 0), size - 1);
  const texel = (x: number, y: number) => values[address(y, height) * width + address(x, width)];
  return (u: number, v: number) => {
    const x = u * width - 0.5, y = v * height - 0.5;
    const left = Math.floor(x), top = Math.floor(y), s = x - left, t = y - top;
    return (1 - t) * ((1 - s) * texel(left, top) + s * texel(left + 1, top)) +
      t * ((1 - s) * texel(left, top + 1) + s * texel(left + 1, top + 1));
  };
}
