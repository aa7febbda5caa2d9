import assert from "node:assert/strict";
import type { Image, Material, Mesh, Texture } from "../../bake/mesh.ts";
import type { OutputMesh } from "../../bake/output/output.ts";
import { writeMesh } from "../../bake/output/write_mesh.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { Workspace } from "../cli/workspace.ts";
import { noise } from "../noise.ts";
import { assertValidGlb } from "./validate.ts";

/** Writes a mesh, validates it if it is a GLB, and reads it again. `warnings` are the writer's. */
export async function roundTrip(mesh: OutputMesh, name: string) {
  using space = new Workspace();
  const warnings: string[] = [], source = space.path(name);
  const warn = (message: string) => warnings.push(message.replace(source, name));
  const paths = await writeMesh(source, mesh, { warn });
  const bytes = space.read(name);
  if (/\.glb$/i.test(name)) await assertValidGlb(bytes);
  const back = await loadMesh({ source }, { read: diskIo.read, warn() {} });
  return { back, bytes, warnings, paths, text: new TextDecoder().decode(bytes) };
}

/** A unit square that faces +z, with the whole picture on it. A second material takes one half. */
export function square(...materials: Partial<Material>[]): Mesh {
  return {
    origin: [0, 0, 0],
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvs: Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
    materials: materials.map((material) => ({ color: [1, 1, 1], ...material })),
    triangleMaterials: materials.length > 1 ? Uint16Array.of(0, 1) : undefined,
  };
}

/** A map of 4 x 4 random texels, alpha too. */
export function mapOf(seed: number, fields: Partial<Texture> = {}): Texture {
  const image = { width: 4, height: 4, data: noise(64, seed) };
  return { image, wrapU: "repeat", wrapV: "repeat", ...fields };
}

export function channelOf({ data }: Image, channel: number): number[] {
  return [...data].filter((_, i) => i % 4 === channel);
}

export function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, within = 1e-6) {
  assert.equal(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= within) continue;
    assert.fail(`value ${i} is ${actual[i]}, not ${expected[i]}`);
  }
}

/** An attribute's values, corner by corner. */
export function byCorner({ indices, positions }: OutputMesh, values?: Float32Array): number[] {
  const width = 3 * values!.length / positions.length;
  return [...indices].flatMap((
    vertex,
  ) => [...values!.subarray(width * vertex, width * (vertex + 1))]);
}
