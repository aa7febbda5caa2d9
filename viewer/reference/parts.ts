import type { Mesh } from "../../bake/mesh.ts";
import { gather } from "../../bake/sources/gather.ts";
import type { Resources } from "./resources.ts";

/** Even with no vertex shared, a part's buffers stay far under WebGPU's default size limit. */
const MAX_PART_TRIANGLES = 2 ** 20;

/** Triangles of one material, with the vertices that they use. */
export interface Part {
  material: number;
  triangles: number;
  indices: GPUBuffer;
  /** Positions, normals, uvs, colours, second uvs and tangents, in the order of the shader's locations. */
  attributes: GPUBuffer[];
  layouts: GPUVertexBufferLayout[];
}

/** Cuts a mesh by material and by size, and uploads the parts. */
export function uploadParts(resources: Resources, mesh: Mesh): Part[] {
  const attributes = [
    { name: "positions", values: mesh.positions, width: 3 },
    { name: "normals", values: mesh.normals, width: 3 },
    { name: "uvs", values: mesh.uvs, width: 2 },
    { name: "colours", values: mesh.colors, width: 3 },
    { name: "second uvs", values: mesh.secondUvs ?? mesh.uvs, width: 2 },
    { name: "tangents", values: mesh.tangents, width: 4 },
  ];
  // An attribute that the mesh lacks has a stride of zero: every vertex reads the same ones,
  // and a tangent's w of 0.
  const ones = resources.buffer(
    "reference ones",
    Float32Array.of(1, 1, 1, 0),
    GPUBufferUsage.VERTEX,
  );
  const layouts = attributes.map(({ values, width }, shaderLocation): GPUVertexBufferLayout => ({
    arrayStride: values ? width * values.BYTES_PER_ELEMENT : 0,
    attributes: [{ shaderLocation, offset: 0, format: `float32x${width as 2 | 3 | 4}` }],
  }));

  const parts: Part[] = [];
  const renumbered = new Int32Array(mesh.positions.length / 3).fill(-1);
  for (const [material, all] of trianglesByMaterial(mesh).entries()) {
    for (let first = 0; first < all.length; first += MAX_PART_TRIANGLES) {
      const triangles = all.slice(first, first + MAX_PART_TRIANGLES);
      const { indices, vertices } = extract(mesh.indices, triangles, renumbered);
      const upload = (name: string, rows: Float32Array) =>
        resources.buffer(`reference ${name}`, rows, GPUBufferUsage.VERTEX);
      parts.push({
        material,
        triangles: triangles.length,
        indices: resources.buffer("reference indices", indices, GPUBufferUsage.INDEX),
        attributes: attributes.map(({ name, values, width }) =>
          values ? upload(name, gather(values, width, vertices)) : ones
        ),
        layouts,
      });
    }
  }
  return parts;
}

function trianglesByMaterial({ indices, materials, triangleMaterials }: Mesh): number[][] {
  const lists = materials.map((): number[] => []);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    lists[triangleMaterials?.[triangle] ?? 0].push(triangle);
  }
  return lists;
}

/**
 * Some triangles, indexed into a list of their own vertices. `renumbered` is -1 before and after.
 */
function extract(meshIndices: Uint32Array, triangles: number[], renumbered: Int32Array) {
  const indices = new Uint32Array(3 * triangles.length);
  const vertices: number[] = [];
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = meshIndices[3 * triangles[Math.floor(corner / 3)] + corner % 3];
    if (renumbered[vertex] < 0) renumbered[vertex] = vertices.push(vertex) - 1;
    indices[corner] = renumbered[vertex];
  }
  for (const vertex of vertices) renumbered[vertex] = -1;
  return { indices, vertices: new Uint32Array(vertices) };
}
