import { linearToSrgb } from "../../bundle/srgb.ts";
import { isDefaultMaterial } from "../sources/material.ts";
import { decimal } from "./decimal.ts";
import { distinctRows } from "./distinct_rows.ts";
import { writeMtl } from "./mtl.ts";
import type { Output, OutputMesh } from "./output.ts";
import { joined, partsOf } from "./parts.ts";

/** A whole file may be longer than a string can be. */
const LINES_PER_CHUNK = 1 << 14;

/**
 * Wavefront OBJ, with a material library unless the mesh is plain. Corners share a `v` line across
 * seams, creases and materials, so that other tools see a welded mesh.
 */
export async function writeObj(mesh: OutputMesh, output: Output): Promise<Uint8Array[]> {
  const parts = partsOf(mesh, output), encoder = new TextEncoder(), chunks: Uint8Array[] = [];
  const addLines = (count: number, lineOf: (i: number) => string): void => {
    for (let first = 0; first < count; first += LINES_PER_CHUNK) {
      const length = Math.min(LINES_PER_CHUNK, count - first);
      chunks.push(
        encoder.encode(Array.from({ length }, (_, i) => `${lineOf(first + i)}\n`).join("")),
      );
    }
  };
  /** Writes each distinct row once, and gives each vertex's line, counted from 0. */
  const addRows = (columns: Float32Array[], width: number, lineOf: (at: number) => string) => {
    const { firsts, numbers } = distinctRows(columns, width);
    addLines(firsts.length, (i) => lineOf(width * firsts[i]));
    return numbers;
  };

  if (mesh.tangents) output.lose("tangents");
  if (mesh.secondUvs) output.lose("second uvs");
  const isPlain = parts.every(({ material }) => isDefaultMaterial(material, !!mesh.colors));
  const library = isPlain ? undefined : await writeMtl(parts, output);
  const libraryName = library && await output.addFile(".mtl", encoder.encode(library.text));
  chunks.push(encoder.encode(`# Tessera\n${library ? `mtllib ${libraryName}\n` : ""}`));

  const [positions = new Float32Array(), colors, uvs, normals] =
    (["positions", "colors", "uvs", "normals"] as const).map((name) => joined(parts, name));
  const triple = (wordOf: (k: number) => string): string =>
    `${wordOf(0)} ${wordOf(1)} ${wordOf(2)}`;
  const coordinate = (x: number, origin: number): string => origin ? `${origin + x}` : decimal(x);
  // A colour belongs to a `v` line, so an edge between two colours stays open.
  const v = addRows(colors ? [positions, colors] : [positions], 3, (at) => {
    const line = `v ${triple((k) => coordinate(positions[at + k], mesh.origin[k]))}`;
    return colors ? `${line} ${triple((k) => linearToSrgb(colors[at + k]).toFixed(6))}` : line;
  });
  const vt = uvs && addRows([uvs], 2, (at) => `vt ${decimal(uvs[at])} ${decimal(1 - uvs[at + 1])}`);
  const vn = normals &&
    addRows([normals], 3, (at) => `vn ${triple((k) => decimal(normals[at + k]))}`);
  const cornerOf = (i: number): string =>
    `${v[i] + 1}${vt ? `/${vt[i] + 1}` : vn ? "/" : ""}${vn ? `/${vn[i] + 1}` : ""}`;

  let first = 0;
  for (const [i, { indices, positions }] of parts.entries()) {
    if (library) chunks.push(encoder.encode(`usemtl ${library.names[i]}\n`));
    addLines(indices.length / 3, (t) => `f ${triple((k) => cornerOf(first + indices[3 * t + k]))}`);
    first += positions.length / 3;
  }
  return chunks;
}
