// Where every writer starts: the mesh cut up by material, with numbers that any reader accepts.

import { type Material, texturesOf, WIDTHS } from "../mesh.ts";
import { gather, lookUp } from "../sources/gather.ts";
import { clampToUnit, withoutMaps } from "../sources/material.ts";
import { unitNormals } from "./directions.ts";
import type { Output, OutputMesh } from "./output.ts";

type Vertices = Pick<OutputMesh, keyof typeof WIDTHS>;

/** The triangles of one material and the vertices that they use, both in the mesh's order. */
export type Part = Vertices & { indices: Uint32Array; material: Material };

/** A part for each material that has triangles. Arrays may be the mesh's own: do not change them. */
export function partsOf(mesh: OutputMesh, { lose }: Pick<Output, "lose">): Part[] {
  const { positions, indices, normals, tangents, uvs, secondUvs, colors } = mesh;
  const vertices: Vertices = {
    positions,
    normals: normals && unitNormals(normals, positions, indices),
    tangents,
    uvs: uvs && finite(uvs, 0),
    secondUvs: uvs && secondUvs && finite(secondUvs, 0),
    colors: colors && finite(colors, 1),
  };
  // Rounding in a simplifier leaves colours a hair outside, which is not worth a word.
  if (vertices.colors?.some((value) => value < -0.01 || value > 1.01)) {
    lose("vertex colours outside 0 to 1");
  }
  vertices.colors = vertices.colors?.map(clampToUnit);

  const numbers = new Int32Array(positions.length / 3).fill(-1);
  return cornersByMaterial(mesh).flatMap((corners, i) => {
    if (corners.length === 0) return [];
    const material = mesh.materials[i];
    if (!uvs && texturesOf(material).length > 0) lose("maps without uvs");
    return {
      ...compacted(vertices, corners, numbers),
      material: uvs ? material : withoutMaps(material),
    };
  });
}

/** One attribute of all the parts, end to end. They have the same attributes. */
export function joined(parts: Part[], name: keyof Vertices): Float32Array | undefined {
  if (parts.length < 2 || !parts[0][name]) return parts[0]?.[name];
  const whole = new Float32Array(parts.reduce((sum, part) => sum + part[name]!.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part[name]!, at);
    at += part[name]!.length;
  }
  return whole;
}

function finite(values: Float32Array, blank: number): Float32Array {
  return values.every(Number.isFinite) ? values : values.map((x) => Number.isFinite(x) ? x : blank);
}

function cornersByMaterial({ indices, materials, triangleMaterials }: OutputMesh): Uint32Array[] {
  if (!triangleMaterials) return [indices];
  const left = new Uint32Array(materials.length);
  for (const material of triangleMaterials) left[material] += 3;
  const lists = Array.from(left, (count) => new Uint32Array(count));
  for (let corner = indices.length - 1; corner >= 0; corner--) {
    const material = triangleMaterials[Math.floor(corner / 3)];
    lists[material][--left[material]] = indices[corner];
  }
  return lists;
}

/** `numbers` is scratch, -1 before and after, so that a small part costs little in a large mesh. */
function compacted(vertices: Vertices, corners: Uint32Array, numbers: Int32Array) {
  const found = new Uint32Array(Math.min(corners.length, numbers.length));
  let count = 0;
  for (const vertex of corners) {
    if (numbers[vertex] < 0) numbers[found[count++] = vertex] = 0;
  }
  const used = found.subarray(0, count), part = { ...vertices, indices: corners };
  if (count < numbers.length) {
    used.sort().forEach((vertex, i) => numbers[vertex] = i);
    part.indices = lookUp(numbers, corners);
    for (const name of Object.keys(WIDTHS) as (keyof Vertices)[]) {
      if (part[name]) part[name] = gather(part[name], WIDTHS[name], used);
    }
  }
  for (const vertex of used) numbers[vertex] = -1;
  return part;
}
