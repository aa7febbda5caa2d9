import { cannotRead } from "../../../bundle/input_error.ts";
import type { Material } from "../../mesh.ts";
import { readTextureImage } from "../images/decode.ts";
import { defaultMaterial } from "../material.ts";
import type { Attribute, PolygonMesh } from "../polygon_mesh.ts";
import type { SourceIo } from "../source.ts";
import { unpackStrips } from "../strips.ts";
import { srgbToLinear } from "../../../bundle/srgb.ts";
import { unscaledSrgbToLinear } from "../vertex_colors.ts";
import { TextScanner } from "../text.ts";
import { parseHeader } from "./header.ts";
import { type Column, readTables, type Table } from "./tables.ts";

const UV_NAMES = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];
const COLOR_NAMES = [
  ["red", "green", "blue"],
  ["diffuse_red", "diffuse_green", "diffuse_blue"],
  ["r", "g", "b"],
];

/** Reads a PLY file and the textures that it names. */
export async function readPly(bytes: Uint8Array, path: string, io: SourceIo): Promise<PolygonMesh> {
  const text = new TextScanner(bytes, path);
  const header = parseHeader(text);
  const tables = readTables(header, text);
  const vertices: Table = tables.get("vertex") ?? new Map();
  const isStrips = !header.elements.some(({ name, count }) => name === "face" && count > 0);
  const faces: Table = isStrips ? new Map() : tables.get("face")!;

  const xyz = findColumns(vertices, [["x", "y", "z"]]);
  if (!xyz) throw cannotRead(path, "its vertices have no x, y and z");
  const positions = interleave(xyz);
  const { corners, faceSizes } = isStrips
    ? readStrips(tables.get("tristrips")!, positions.length / 3, path)
    : readLists(faces, "face", positions.length / 3, path);
  const normals = findColumns(vertices, [["nx", "ny", "nz"]]);
  const uvs = cornerUvs(faces, faceSizes) ?? vertexUvs(vertices);

  const images = [];
  for (const name of header.textureFiles) images.push(await readTextureImage(path, name, io));
  // Beside a texture, colours are a coarse copy of it or a filler.
  const colors = uvs && images.some(Boolean) ? undefined : readColors(vertices, faces, faceSizes);
  const materials = (images.length > 0 ? images : [undefined]).map((image): Material => ({
    ...defaultMaterial(!!colors || (!!image && !!uvs)),
    colorMap: image && { image, wrapU: "repeat", wrapV: "repeat" },
  }));
  const textureNumbers = faces.get("texnumber")?.values;

  return {
    positions,
    corners,
    faceSizes,
    normals: normals && { values: new Float32Array(interleave(normals)) },
    uvs,
    colors,
    loadMaterials: () => materials,
    // MeshLab writes -1 for a face without a texture.
    faceMaterials: textureNumbers &&
      new Int32Array(textureNumbers.map((n) => materials[n] ? n : 0)),
  };
}

/** Ends one strip and starts the next. */
const RESTART = -1;

type Lists = { corners: Int32Array; faceSizes: Int32Array };

/** Each row's list of vertices. */
function readLists(table: Table, noun: "face" | "strip", vertexCount: number, path: string): Lists {
  const list = table.get("vertex_indices") ?? table.get("vertex_index");
  if (!list?.lengths.length) throw cannotRead(path, `its ${noun}s have no list "vertex_indices"`);
  const { values: indices, lengths } = list, least = noun === "strip" ? RESTART : 0;
  const bad = indices.findIndex((i) => !(Number.isInteger(i) && i >= least && i < vertexCount));
  if (bad >= 0) {
    const row = `${noun} ${facesOfCorners(lengths)[bad] + 1}`;
    throw cannotRead(
      path,
      `${row} uses vertex ${indices[bad]}, but the file has ${vertexCount}, counted from 0`,
    );
  }
  return { corners: new Int32Array(indices), faceSizes: lengths };
}

function readStrips(table: Table, vertexCount: number, path: string): Lists {
  const { corners: indices, faceSizes: lengths } = readLists(table, "strip", vertexCount, path);
  const joined = new Int32Array(indices.length + lengths.length).fill(RESTART);
  for (let row = 0, start = 0; row < lengths.length; start += lengths[row++]) {
    joined.set(indices.subarray(start, start + lengths[row]), start + row);
  }
  const corners = unpackStrips(joined, RESTART, "strip");
  return { corners, faceSizes: new Int32Array(corners.length / 3).fill(3) };
}

function facesOfCorners(faceSizes: Int32Array): Int32Array {
  const faces = new Int32Array(faceSizes.reduce((sum, size) => sum + size, 0));
  let corner = 0;
  faceSizes.forEach((size, face) => faces.fill(face, corner, corner += size));
  return faces;
}

/** MeshLab's lists of uvs for each face. A face without a texture may have an empty one. */
function cornerUvs(faces: Table, faceSizes: Int32Array): Attribute | undefined {
  const list = faces.get("texcoord");
  if (!list?.values.length || !list.lengths.length) return;
  const corners = facesOfCorners(faceSizes).fill(-1);
  for (let face = 0, corner = 0, row = 0; face < faceSizes.length; corner += faceSizes[face++]) {
    const count = list.lengths[face] >> 1;
    for (let i = 0; i < Math.min(count, faceSizes[face]); i++) corners[corner + i] = row + i;
    row += count;
  }
  return { values: fromTopLeft(list.values), corners };
}

function vertexUvs(vertices: Table): Attribute | undefined {
  const columns = findColumns(vertices, UV_NAMES);
  return columns && { values: fromTopLeft(interleave(columns)) };
}

function fromTopLeft(uvs: Float64Array): Float32Array {
  return new Float32Array(uvs.map((value, i) => i % 2 === 0 ? value : 1 - value));
}

function readColors(vertices: Table, faces: Table, faceSizes: Int32Array): Attribute | undefined {
  const ofVertices = findColumns(vertices, COLOR_NAMES);
  const columns = ofVertices ?? findColumns(faces, COLOR_NAMES);
  if (!columns) return;
  const srgb = new Float32Array(interleave(columns));
  const { bytes } = columns[0].type;
  // Sixteen-bit and wider types often hold eight-bit values.
  const white = bytes === 2 && srgb.some((value) => value > 255) ? 65535 : 255;
  return {
    values: bytes > 2
      ? unscaledSrgbToLinear(srgb)
      : srgb.map((value) => srgbToLinear(value / white)),
    corners: ofVertices ? undefined : facesOfCorners(faceSizes),
  };
}

/** The columns under the first of several spellings that the table has in full. */
function findColumns(table: Table, spellings: string[][]): Column[] | undefined {
  return spellings.find((names) => names.every((name) => table.get(name)?.lengths.length === 0))
    ?.map((name) => table.get(name)!);
}

function interleave(columns: Column[]): Float64Array {
  const rows = new Float64Array(columns.length * columns[0].values.length);
  columns.forEach(({ values }, k) => {
    for (let row = 0; row < values.length; row++) rows[row * columns.length + k] = values[row];
  });
  return rows;
}
