/** Digests from which to tell whose maps an edit has changed, with no copy of the old mesh. */
import { crc32 } from "node:zlib";
import type { Material, Mesh } from "../mesh.ts";
import { patchCount, type PatchedSurface } from "../patching/patched_surface.ts";
import { defineTask } from "../workers/task.ts";

/** `looksOf`, for the pool. */
export const LOOKS_OF = defineTask(import.meta.url, looksOf);

/** For each patch, a digest of the normals, uvs, colours and materials of its source triangles. */
export function looksOf({ mesh, surface }: { mesh: Mesh; surface: PatchedSurface }): Uint32Array {
  const { indices, triangleMaterials } = mesh, { firstTriangle, sourceTriangles } = surface;
  const ofVertex = new Int32Array(mesh.positions.length / 3);
  for (const values of [mesh.normals, mesh.tangents, mesh.uvs, mesh.secondUvs, mesh.colors]) {
    if (!values) continue;
    const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
    const width = bits.length / ofVertex.length;
    for (let vertex = 0, i = 0; vertex < ofVertex.length; vertex++) {
      for (let k = 0; k < width; k++) ofVertex[vertex] = mixed(ofVertex[vertex], bits[i++]);
    }
  }
  const ofMaterial = digestsOf(mesh.materials);
  return new Uint32Array(patchCount(surface)).map((digest, patch) => {
    for (let t = firstTriangle[patch]; t < firstTriangle[patch + 1]; t++) {
      const source = sourceTriangles[t];
      digest = mixed(digest, ofMaterial[triangleMaterials?.[source] ?? 0]);
      for (let k = 0; k < 3; k++) digest = mixed(digest, ofVertex[indices[3 * source + k]]);
    }
    return digest;
  });
}

function digestsOf(materials: Material[]): number[] {
  const ofPixels = new Map<Uint8Array, number>();
  const withoutPixels = (key: string, value: unknown): unknown => {
    if (key === "name") return undefined;
    if (!(value instanceof Uint8Array)) return value;
    if (!ofPixels.has(value)) ofPixels.set(value, crc32(value));
    return ofPixels.get(value);
  };
  return materials.map((material) => crc32(JSON.stringify(material, withoutPixels)));
}

/** One to one in either argument, so that a single change always shows. */
function mixed(digest: number, word: number): number {
  const product = Math.imul(digest ^ word, 0x9e3779b1) + 1 | 0;
  return product ^ product >>> 15;
}
