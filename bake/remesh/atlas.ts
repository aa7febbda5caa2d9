/** Lays a mesh flat, in charts that keep its angles and areas as well as xatlas can. */
import * as watlas from "watlas";
import { triangleArea } from "../../bundle/vector.ts";
import type { Shape } from "../mesh.ts";

/** A mesh's triangles, in their order, with a copy of each vertex for each chart that it is in. */
export interface Atlas {
  width: number;
  height: number;
  /** x and y of each copy, in texels. */
  places: Float32Array;
  /** The mesh's vertex that each is a copy of. */
  originals: Uint32Array;
  indices: Uint32Array;
}

/** About how much of an atlas its charts cover. */
export const COVERED_SHARE = 0.6;
/** The time to grow a chart rises with the square of its triangles. */
const MOST_CHART_TRIANGLES = 1000;
/** Packing tries places texel by texel, so a larger atlas is packed small and then enlarged. */
const MOST_PACKED_SIZE = 1024;

let initialized: Promise<void> | undefined;

/** `size` is the atlas's longer side, and `padding` about the texels round each chart. */
export async function atlasOf(shape: Shape, size: number, padding: number): Promise<Atlas> {
  await (initialized ??= watlas.Initialize());
  const { positions, indices } = shape, packedSize = Math.min(size, MOST_PACKED_SIZE);
  // In texels, as the library takes any very small triangle for none.
  const area = COVERED_SHARE * packedSize ** 2, scale = Math.sqrt(area / (areaOf(shape) || 1));
  const atlas = new watlas.Atlas();
  try {
    atlas.addMesh({
      vertexPositionData: positions.map((value, i) => scale * (value - positions[i % 3])),
      vertexCount: positions.length / 3,
      vertexPositionStride: 3 * positions.BYTES_PER_ELEMENT,
      indexData: indices,
      indexCount: indices.length,
    });
    atlas.generate(
      { maxChartArea: area * MOST_CHART_TRIANGLES / (indices.length / 3) },
      { texelsPerUnit: 1, padding: Math.round(padding * packedSize / size), bilinear: true },
    );
    const mesh = atlas.getMesh(0), zoom = size / Math.max(atlas.width, atlas.height, 1);
    const places = new Float32Array(2 * mesh.vertexCount);
    const originals = new Uint32Array(mesh.vertexCount), corners = new Uint32Array(mesh.indexCount);
    for (let vertex = 0; vertex < originals.length; vertex++) {
      const { uv, xref } = mesh.getVertex(vertex);
      places.set([zoom * uv[0], zoom * uv[1]], 2 * vertex);
      originals[vertex] = xref;
    }
    mesh.getIndexArray(corners);
    const [width, height] = [atlas.width, atlas.height].map((side) => Math.round(zoom * side) || 1);
    return { width, height, places, originals, indices: corners };
  } finally {
    atlas.delete();
  }
}

function areaOf({ positions, indices }: Shape): number {
  let area = 0;
  for (let t = 0; t < indices.length / 3; t++) area += triangleArea(positions, indices, t);
  return area;
}
