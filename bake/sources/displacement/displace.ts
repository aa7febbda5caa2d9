import { diagonalOf } from "../../../bundle/vector.ts";
import { boundsOf } from "../../bounds.ts";
import type { Mesh } from "../../mesh.ts";
import { gather } from "../gather.ts";
import { type Raster, toGray } from "../images/raster.ts";
import { weldedNormals, withSmoothNormals } from "../normals.ts";
import { firstAtPosition } from "../weld.ts";
import { type SeamedMesh, subdivide } from "./subdivide.ts";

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
  const fine = subdivide(toSeamedMesh(coarse), map, maxTriangles);
  const tiled = coarse.uvs.some((value) => value < -0.001 || value > 1.001);
  movePoints(fine, bilinearSampler(map, height, tiled));

  const { triangleMaterials } = coarse;
  return withSmoothNormals({
    origin: coarse.origin,
    positions: gather(fine.positions, 3, fine.points),
    uvs: fine.uvs,
    secondUvs: fine.secondUvs,
    colors: fine.colors,
    indices: fine.indices,
    // A normal map imitates the relief that is now real, and would count it twice.
    materials: coarse.materials.map(({ normalMap: _, ...rest }) => rest),
    triangleMaterials: triangleMaterials &&
      new Uint16Array(fine.parents.map((parent) => triangleMaterials[parent])),
  });
}

function toSeamedMesh(
  { positions, uvs, secondUvs, colors, indices }: Mesh & { uvs: Float32Array },
): SeamedMesh {
  const points = firstAtPosition(positions);
  // A triangle that has a point twice, as at a sphere's pole, would be pulled open into a fin.
  const parents = new Uint32Array(indices.length / 3).map((_, i) => i).filter((triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => points[indices[3 * triangle + k]]);
    return a !== b && b !== c && c !== a;
  });
  return {
    positions: positions.slice(),
    directions: weldedNormals(positions, indices),
    points,
    uvs,
    secondUvs,
    colors,
    indices: new Uint32Array(3 * parents.length)
      .map((_, i) => indices[3 * parents[Math.floor(i / 3)] + i % 3]),
    parents,
  };
}

/** The sides of a seam read different heights. Their point takes the mean, so it stays shut. */
function movePoints(mesh: SeamedMesh, heightAt: (u: number, v: number) => number): void {
  const { positions, directions, points, uvs } = mesh;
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
