import type { Image, Mesh, Texture } from "../mesh.ts";
import { defaultMaterial } from "./material.ts";

/** A regular grid of heights, at least 2 by 2. */
export interface Heightfield {
  /** y for each sample, row by row. The first row lies at -z, and a row runs towards +x. */
  heights: Float32Array;
  columns: number;
  rows: number;
  /** Extent along x and z. */
  size: [number, number];
  /** sRGB, stretched over the whole field with its top row at -z. */
  colorMap?: Image;
  /** Tangent space, laid like `colorMap`: red along +x, green along -z. */
  normalMap?: Image;
}

/** One vertex for each sample, centred on x = z = 0, facing +y, with uvs from 0 to 1. */
export function heightfieldMesh(field: Heightfield): Mesh {
  const { heights, columns, rows, size } = field;
  const stepX = size[0] / (columns - 1), stepZ = size[1] / (rows - 1);
  const positions = new Float32Array(3 * heights.length);
  const normals = new Float32Array(3 * heights.length);
  const uvs = new Float32Array(2 * heights.length);

  for (let row = 0, vertex = 0; row < rows; row++) {
    const up = Math.min(row, 1), down = Math.min(rows - 1 - row, 1);
    for (let column = 0; column < columns; column++, vertex++) {
      const u = column / (columns - 1), v = row / (rows - 1);
      uvs[2 * vertex] = u;
      uvs[2 * vertex + 1] = v;
      positions[3 * vertex] = (u - 0.5) * size[0];
      positions[3 * vertex + 1] = heights[vertex];
      positions[3 * vertex + 2] = (v - 0.5) * size[1];

      // Central differences, one-sided on the border.
      const left = Math.min(column, 1), right = Math.min(columns - 1 - column, 1);
      const x = (heights[vertex - left] - heights[vertex + right]) / ((left + right) * stepX);
      const z = (heights[vertex - up * columns] - heights[vertex + down * columns]) /
        ((up + down) * stepZ);
      const length = Math.sqrt(x * x + 1 + z * z);
      normals[3 * vertex] = x / length;
      normals[3 * vertex + 1] = 1 / length;
      normals[3 * vertex + 2] = z / length;
    }
  }

  const material = defaultMaterial(field.colorMap !== undefined);
  if (field.colorMap) material.colorMap = draped(field.colorMap);
  if (field.normalMap) material.normalMap = draped(field.normalMap);
  const indices = triangulateGrid(field);
  return {
    origin: [0, 0, 0],
    positions,
    normals,
    uvs,
    indices,
    materials: [material],
    gridColumns: columns,
  };
}

/** Cuts each cell along its more level diagonal, so that ridges and valleys are not serrated. */
function triangulateGrid({ heights, columns, rows }: Heightfield): Uint32Array {
  const indices = new Uint32Array(6 * (columns - 1) * (rows - 1));
  for (let row = 0, i = 0; row < rows - 1; row++) {
    for (let column = 0; column < columns - 1; column++) {
      // a b
      // c d
      const a = row * columns + column, b = a + 1, c = a + columns, d = c + 1;
      const alongAd = Math.abs(heights[a] - heights[d]) < Math.abs(heights[b] - heights[c]);
      indices[i++] = a;
      indices[i++] = c;
      indices[i++] = alongAd ? d : b;
      indices[i++] = d;
      indices[i++] = b;
      indices[i++] = alongAd ? a : c;
    }
  }
  return indices;
}

function draped(image: Image): Texture {
  return { image, wrapU: "clamp-to-edge", wrapV: "clamp-to-edge" };
}
