/** From formulas to meshes. */
import { MeshoptSimplifier } from "meshoptimizer";
import { vec3n } from "wgpu-matrix";
import type { Image, Material, Mesh, Texture } from "../../bake/mesh.ts";
import { gather } from "../../bake/sources/gather.ts";
import { weldedNormals } from "../../bake/sources/normals.ts";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import type { Solid } from "./fields.ts";

await MeshoptSimplifier.ready;

/** A picture that repeats. */
export function tiled(image: Image): Texture {
  return { image, wrapU: "repeat", wrapV: "repeat" };
}

/** A smooth curve through rows of numbers, evenly spaced over t from 0 to 1 (Catmull-Rom). */
export function spline(rows: number[][]): (t: number) => number[] {
  return (t) => {
    const place = t * (rows.length - 1), i = Math.min(Math.floor(place), rows.length - 2);
    const s = place - i,
      [a, b, c, d] = [-1, 0, 1, 2].map((k) => rows[i + k] ?? rows[i + (k > 0 ? 1 : 0)]);
    return b.map((_, k) =>
      b[k] + s / 2 * (c[k] - a[k] +
          s * (2 * a[k] - 5 * b[k] + 4 * c[k] - d[k] + s * (3 * (b[k] - c[k]) + d[k] - a[k])))
    );
  };
}

/** A sheet over the unit square of uvs. From the front, u runs to the right and v down. */
export function sheet(
  [columns, rows]: [number, number],
  pointAt: (u: number, v: number) => Vec3,
  material: Material,
): Mesh {
  const points: Vec3[] = [], uvs: number[] = [], faces: number[][] = [];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      // Rounded, so that the two sides of a seam, and a pole's vertices, are the same.
      points.push(
        pointAt(i / columns, j / rows).map((it) => Math.round(it * 1e5) / 1e5 || 0) as Vec3,
      );
      uvs.push(i / columns, j / rows);
      const here = j * (columns + 1) + i, below = here + columns + 1;
      if (i < columns && j < rows) {
        faces.push([here, below, below + 1], [here, below + 1, here + 1]);
      }
    }
  }
  const hasArea = (face: number[]) => new Set(face.map((at) => points[at].join())).size === 3;
  const positions = Float32Array.from(points.flat());
  const indices = Uint32Array.from(faces.filter(hasArea).flat());
  return {
    origin: [0, 0, 0],
    positions,
    normals: weldedNormals(positions, indices),
    uvs: material.colorMap && Float32Array.from(uvs),
    indices,
    materials: [material],
  };
}

/** A solid's surface within `box`, found on a grid of `step` and thinned to some `triangles`. */
export function skin(
  solid: Solid,
  { box, step, triangles }: { box: Bounds; step: number; triangles: number },
  material: Material,
): Mesh {
  const net = surfaceNet(solid, box, step);
  const slopes = new Float32Array(net.positions.length);
  for (let i = 0; i < slopes.length; i += 3) {
    slopes.set(slopeOf(solid, [...net.positions.subarray(i, i + 3)] as Vec3, step), i);
  }
  // Normals count too, or a long triangle would smear a crease's shading over a flat panel.
  const [thinned] = MeshoptSimplifier.simplifyWithAttributes(
    net.indices,
    net.positions,
    3,
    slopes,
    3,
    [1, 1, 1],
    null,
    3 * triangles,
    1,
  );
  const kept = Uint32Array.from(new Set(thinned)), renumbered = new Map<number, number>();
  kept.forEach((vertex, place) => renumbered.set(vertex, place));
  return {
    origin: [0, 0, 0],
    positions: gather(net.positions, 3, kept),
    normals: gather(slopes, 3, kept),
    indices: thinned.map((vertex) => renumbered.get(vertex)!),
    materials: [material],
  };
}

function slopeOf(solid: Solid, point: Vec3, reach: number): number[] {
  const at = (axis: number, shift: number) =>
    solid(...point.with(axis, point[axis] + shift) as Vec3);
  const slope = [0, 1, 2].map((axis) => (at(axis, reach) - at(axis, -reach)) / reach);
  return vec3n.normalize(slope);
}

/** A quad for each edge of the grid that the surface crosses, and a vertex for each cell. */
function surfaceNet(solid: Solid, { min, max }: Bounds, step: number) {
  const [nx, ny, nz] = max.map((end, axis) => Math.ceil((end - min[axis]) / step) + 1);
  const strides = [1, nx, nx * ny];
  const pointOf = (i: number): Vec3 => [
    min[0] + step * (i % nx),
    min[1] + step * (Math.floor(i / nx) % ny),
    min[2] + step * Math.floor(i / (nx * ny)),
  ];
  const distances = new Float32Array(nx * ny * nz).map((_, i) => solid(...pointOf(i)));
  const cells = new Map<number, { vertex: number; crossings: number[][] }>(),
    indices: number[] = [];
  for (let i = 0; i < distances.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const here = distances[i], next = distances[i + strides[axis]] ?? here;
      if (here < 0 === next < 0) continue;
      const crossing = pointOf(i), u = strides[(axis + 1) % 3], v = strides[(axis + 2) % 3];
      crossing[axis] += step * here / (here - next);
      const quad = [i - u - v, i - v, i, i - u].map((cell) => {
        if (!cells.has(cell)) cells.set(cell, { vertex: cells.size, crossings: [] });
        cells.get(cell)!.crossings.push(crossing);
        return cells.get(cell)!.vertex;
      });
      const [a, b, c, d] = here < 0 ? quad : quad.reverse();
      indices.push(a, b, c, a, c, d);
    }
  }
  const points = [...cells.values()].flatMap(({ crossings }) => {
    const sum = crossings.reduce((a, b) => vec3n.add(a, b));
    const mean = vec3n.divScalar(sum, crossings.length) as Vec3;
    return vec3n.addScaled(mean, slopeOf(solid, mean, step / 2), -solid(...mean));
  });
  return { positions: Float32Array.from(points), indices: Uint32Array.from(indices) };
}

/** Meshes of one material each, as one. Only if all have uvs does the whole. */
export function joined(parts: Mesh[]): Mesh {
  const all = (pick: (part: Mesh) => Float32Array) =>
    Float32Array.from(parts.flatMap((part) => [...pick(part)]));
  const materials = [...new Set(parts.map((part) => part.materials[0]))];
  const indices: number[] = [], triangleMaterials: number[] = [];
  let first = 0;
  for (const part of parts) {
    for (const [corner, vertex] of part.indices.entries()) {
      indices.push(first + vertex);
      if (corner % 3 === 0) triangleMaterials.push(materials.indexOf(part.materials[0]));
    }
    first += part.positions.length / 3;
  }
  return {
    origin: [0, 0, 0],
    positions: all((part) => part.positions),
    normals: all((part) => part.normals),
    uvs: parts.every((part) => part.uvs) ? all((part) => part.uvs!) : undefined,
    indices: Uint32Array.from(indices),
    materials,
    triangleMaterials: Uint16Array.from(triangleMaterials),
  };
}
