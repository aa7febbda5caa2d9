import assert from "node:assert/strict";
import { encode } from "fast-png";
import type { Mesh } from "../../bake/mesh.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import type { MeshSource, SourceIo } from "../../bake/sources/source.ts";
import { InputError } from "../../bundle/input_error.ts";

export type Files = Record<string, string | Uint8Array>;

/** Loads from files held in memory. The source defaults to the first of them. */
export async function load(files: Files, source?: MeshSource) {
  const reads: string[] = [], warnings: string[] = [];
  const io: SourceIo = {
    read(path) {
      reads.push(path);
      const file = files[path];
      if (file === undefined) return Promise.reject(new InputError(`No ${path}`));
      return Promise.resolve(typeof file === "string" ? new TextEncoder().encode(file) : file);
    },
    warn: (message) => warnings.push(message),
  };
  const mesh = await loadMesh(source ?? { source: Object.keys(files)[0] }, io);
  return { mesh, reads, warnings };
}

export function assertRefused(files: Files, message: string | RegExp, source?: MeshSource) {
  return assert.rejects(load(files, source), { name: "InputError", message });
}

/** An attribute's values corner by corner, rounded to four places. */
export function atCorners(
  mesh: Mesh,
  name: "positions" | "normals" | "uvs" | "secondUvs" | "colors",
): number[][] {
  const width = /uvs/i.test(name) ? 2 : 3;
  return [...mesh.indices].map((vertex) =>
    [...mesh[name]!.subarray(width * vertex, width * (vertex + 1))]
      .map((value) => Math.round(value * 1e4) / 1e4 + 0)
  );
}

/** For each triangle, its normal times its area. */
export function areaVectors({ positions, indices }: Mesh): number[][] {
  return Array.from({ length: indices.length / 3 }, (_, triangle) => {
    const edge = (corner: number, axis: number) =>
      positions[3 * indices[3 * triangle + corner] + axis % 3] -
      positions[3 * indices[3 * triangle] + axis % 3];
    return [0, 1, 2].map((k) =>
      (edge(1, k + 1) * edge(2, k + 2) - edge(1, k + 2) * edge(2, k + 1)) / 2 + 0
    );
  });
}

export function png(width: number, channels: number, data: Uint8Array | Uint16Array): Uint8Array {
  const height = data.length / channels / width;
  return encode({ width, height, channels, data, depth: data instanceof Uint16Array ? 16 : 8 });
}

/** A picture of 8 x 8 whose quarters are red, green, blue and white. */
export function sample(name: string): Uint8Array {
  return Deno.readFileSync(new URL(`pictures/${name}`, import.meta.url));
}

export const RED_PNG = png(1, 3, new Uint8Array([255, 0, 0]));

/** A cube from -1 to 1, with hard edges and the whole picture on each face. */
export const CUBE_OBJ = `
v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1
vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1
f 4/1 3/2 2/3 1/4\nf 5/1 6/2 7/3 8/4\nf 1/1 2/2 6/3 5/4
f 2/1 3/2 7/3 6/4\nf 3/1 4/2 8/3 7/4\nf 4/1 1/2 5/3 8/4
`;
