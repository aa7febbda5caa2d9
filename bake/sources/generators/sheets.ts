import { diagonalOf, type Vec3 } from "../../../bundle/vector.ts";
import { boundsOf } from "../../bounds.ts";
import type { Material, Mesh } from "../../mesh.ts";
import { weldedNormals } from "../normals.ts";
import { firstAtPosition } from "../weld.ts";
import { paint } from "./paint.ts";

/** A grid of cells with its own colour map. From the front, columns run right and rows run down. */
export interface Sheet {
  columns: number;
  rows: number;
  /** The colour map's width and height. */
  texels: [number, number];
  /** Called for each grid point. Sheets join where this gives exactly the same point. */
  pointAt(column: number, row: number): Vec3;
  /** sRGB from 0 to 255. Called on and between the grid points, once they are all placed. */
  colorAt(column: number, row: number): Vec3;
}

/** The sheets as one mesh, centred, with a box diagonal of 2. A row may shrink to one point. */
export function sewSheets(sheets: Sheet[]): Mesh {
  const vertexCount = sheets.reduce(
    (sum, { columns, rows }) => sum + (columns + 1) * (rows + 1),
    0,
  );
  const positions = new Float32Array(3 * vertexCount);
  const uvs = new Float32Array(2 * vertexCount);
  let vertex = 0;
  for (const { columns, rows, texels: [width, height], pointAt } of sheets) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, vertex++) {
        positions.set(pointAt(column, row), 3 * vertex);
        // A border runs through texel centres, so both sides of a seam show the same colours.
        uvs[2 * vertex] = (0.5 + (width - 1) * column / columns) / width;
        uvs[2 * vertex + 1] = (0.5 + (height - 1) * row / rows) / height;
      }
    }
  }
  fitBox(positions);
  const { indices, triangleMaterials } = triangulate(sheets, firstAtPosition(positions));
  const normals = weldedNormals(positions, indices);
  const materials = sheets.map(materialOf);
  return { origin: [0, 0, 0], positions, normals, uvs, indices, materials, triangleMaterials };
}

function fitBox(positions: Float32Array): void {
  const bounds = boundsOf(positions), { min, max } = bounds;
  const scale = 2 / diagonalOf(bounds);
  for (let i = 0; i < positions.length; i++) {
    positions[i] = (positions[i] - (min[i % 3] + max[i % 3]) / 2) * scale;
  }
}

/** Two triangles a cell, less those that have two corners at a pole. */
function triangulate(sheets: Sheet[], welded: Uint32Array) {
  const indices = new Uint32Array(6 * welded.length);
  const materials = new Uint16Array(2 * welded.length);
  let count = 0, first = 0;
  for (const [material, { columns, rows }] of sheets.entries()) {
    const add = (a: number, b: number, c: number) => {
      if (welded[a] === welded[b] || welded[b] === welded[c] || welded[c] === welded[a]) return;
      indices[3 * count] = a;
      indices[3 * count + 1] = b;
      indices[3 * count + 2] = c;
      materials[count++] = material;
    };
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const upper = first + row * (columns + 1) + column, lower = upper + columns + 1;
        add(upper, lower, upper + 1);
        add(upper + 1, lower, lower + 1);
      }
    }
    first += (columns + 1) * (rows + 1);
  }
  return { indices: indices.slice(0, 3 * count), triangleMaterials: materials.slice(0, count) };
}

function materialOf({ columns, rows, texels: [width, height], colorAt }: Sheet): Material {
  const toGrid = (t: number, texels: number, cells: number) =>
    Math.floor(t * texels) / (texels - 1) * cells;
  const image = paint(
    width,
    height,
    (u, v) => colorAt(toGrid(u, width, columns), toGrid(v, height, rows)),
  );
  return { color: [1, 1, 1], colorMap: { image, wrapU: "clamp-to-edge", wrapV: "clamp-to-edge" } };
}
