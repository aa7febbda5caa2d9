import { linearToSrgb } from "../../bundle/srgb.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import type { Output, OutputMesh } from "./output.ts";
import { type Part, partsOf } from "./parts.ts";
import { flattenLook } from "./ply_look.ts";

/** In box diagonals. Further out, `float` would round away a bundle's finest steps. */
const FAR_FROM_ORIGIN = 16;
const ROWS_PER_CHUNK = 1 << 16;

const BYTES = { uchar: 1, int: 4, float: 4, double: 8 };

/** Properties of one type that follow one another in a row, or one list of a fixed length. */
interface Field {
  type: keyof typeof BYTES;
  names: string[];
  listLength?: number;
  valueOf(part: NumberedPart, row: number, k: number): number;
}

type NumberedPart = Part & { firstVertex: number; picture: number };

/** Binary PLY in world space. Colour pictures go beside it, and are named as MeshLab does. */
export async function writePly(mesh: OutputMesh, output: Output): Promise<Uint8Array[]> {
  const look = await flattenLook(partsOf(mesh, output), output);
  const pictures = new Map<string, number>();
  let vertexCount = 0;
  const parts = look.parts.map((part, i): NumberedPart => {
    const firstVertex = vertexCount;
    vertexCount += part.positions.length / 3;
    const picture = look.pictures[i] ? pictures.getOrInsert(look.pictures[i], pictures.size) : 0;
    return { ...part, firstVertex, picture };
  });

  const ofVertices = vertexFields(mesh, parts[0]), ofFaces = faceFields(pictures.size);
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    ...pictures.keys().map((name) => `comment TextureFile ${name}`),
    `element vertex ${vertexCount}`,
    ...ofVertices.flatMap(declare),
    `element face ${mesh.indices.length / 3}`,
    ...ofFaces.flatMap(declare),
    "end_header\n",
  ].join("\n");
  return [
    new TextEncoder().encode(header),
    ...parts.flatMap((part) => [...chunksOf(part, part.positions.length / 3, ofVertices)]),
    ...parts.flatMap((part) => [...chunksOf(part, part.indices.length / 3, ofFaces)]),
  ];
}

function vertexFields(mesh: OutputMesh, sample?: Part): Field[] {
  const fields: (Field | undefined)[] = [
    {
      type: needsDoubles(mesh) ? "double" : "float",
      names: ["x", "y", "z"],
      valueOf: ({ positions }, vertex, k) => mesh.origin[k] + positions[3 * vertex + k],
    },
    sample?.normals && {
      type: "float",
      names: ["nx", "ny", "nz"],
      valueOf: ({ normals }, vertex, k) => normals![3 * vertex + k],
    },
    sample?.uvs && { type: "float", names: ["s", "t"], valueOf: uvOf },
    sample?.colors && {
      type: "uchar",
      names: ["red", "green", "blue"],
      valueOf: ({ colors }, vertex, k) => Math.round(255 * linearToSrgb(colors![3 * vertex + k])),
    },
  ];
  return fields.filter((field) => !!field);
}

function faceFields(pictureCount: number): Field[] {
  const corners: Field = {
    type: "int",
    names: ["vertex_indices"],
    listLength: 3,
    valueOf: ({ indices, firstVertex }, face, k) => firstVertex + indices[3 * face + k],
  };
  if (pictureCount < 2) return [corners];
  // A picture's number goes with uvs for each corner.
  return [corners, {
    type: "float",
    names: ["texcoord"],
    listLength: 6,
    valueOf: (part, face, k) => uvOf(part, part.indices[3 * face + (k >> 1)], k & 1),
  }, { type: "int", names: ["texnumber"], valueOf: ({ picture }) => picture }];
}

/** PLY's start at the bottom left. */
function uvOf({ uvs }: Part, vertex: number, axis: number): number {
  return axis === 0 ? uvs![2 * vertex] : 1 - uvs![2 * vertex + 1];
}

function needsDoubles({ origin, positions, indices }: OutputMesh): boolean {
  if (indices.length === 0 || !origin.some(Boolean)) return false;
  const bounds = boundsOf(positions, indices);
  const distance = Math.hypot(...origin.map((x, axis) => x + bounds.min[axis]));
  return distance > FAR_FROM_ORIGIN * diagonalOf(bounds);
}

function declare({ type, names, listLength }: Field): string[] {
  return names.map((name) => `property ${listLength ? "list uchar " : ""}${type} ${name}`);
}

function* chunksOf(part: NumberedPart, rows: number, fields: Field[]): Generator<Uint8Array> {
  const sizeOf = ({ type, names, listLength }: Field): number =>
    listLength ? 1 + listLength * BYTES[type] : names.length * BYTES[type];
  const rowBytes = fields.reduce((sum, field) => sum + sizeOf(field), 0);
  for (let first = 0; first < rows; first += ROWS_PER_CHUNK) {
    const end = Math.min(first + ROWS_PER_CHUNK, rows);
    const out = new DataView(new ArrayBuffer((end - first) * rowBytes));
    for (let row = first, at = 0; row < end; row++) {
      for (const { type, names, listLength, valueOf } of fields) {
        if (listLength) out.setUint8(at++, listLength);
        for (let k = 0; k < (listLength ?? names.length); k++, at += BYTES[type]) {
          const value = valueOf(part, row, k);
          if (type === "float") out.setFloat32(at, value, true);
          else if (type === "int") out.setInt32(at, value, true);
          else if (type === "double") out.setFloat64(at, value, true);
          else out.setUint8(at, value);
        }
      }
    }
    yield new Uint8Array(out.buffer);
  }
}
