/** A frame's triangles as a binary PLY file, in world space. */
import { boundsOf } from "../bake/bounds.ts";
import { writeFileAtomically } from "../bake/write_file.ts";
import { diagonalOf } from "../bundle/vector.ts";
import type { DrawnMesh } from "../runtime/drawn_mesh.ts";

type Triangles = Pick<DrawnMesh, "positions" | "indices"> & {
  view: Pick<DrawnMesh["view"], "eye">;
};

/** In box diagonals. Further out, `float` would round away a bundle's finest steps. */
const FAR_FROM_ORIGIN = 16;
const ROWS_PER_CHUNK = 1 << 16;
/** A count of 3, and three indices. */
const FACE_BYTES = 1 + 3 * 4;

/** Patches are not welded, but the vertices along their shared edges are equal to the bit. */
export async function dumpMesh(path: string, drawn: Triangles): Promise<void> {
  const { positions, indices, view: { eye } } = drawn;
  const [vertices, faces] = [positions.length / 3, indices.length / 3];
  const [type, width] = needsDoubles(drawn) ? ["double", 8] as const : ["float", 4] as const;
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `element vertex ${vertices}`,
    ...["x", "y", "z"].map((axis) => `property ${type} ${axis}`),
    `element face ${faces}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ].join("\n");

  const vertexChunks = chunksOf(vertices, 3 * width, (out, at, vertex) => {
    for (let axis = 0; axis < 3; axis++) {
      const value = eye[axis] + positions[3 * vertex + axis];
      if (type === "double") out.setFloat64(at + width * axis, value, true);
      else out.setFloat32(at + width * axis, value, true);
    }
  });
  const faceChunks = chunksOf(faces, FACE_BYTES, (out, at, face) => {
    out.setUint8(at, 3);
    for (let k = 0; k < 3; k++) out.setInt32(at + 1 + 4 * k, indices[3 * face + k], true);
  });
  const start = new TextEncoder().encode(header);
  await writeFileAtomically(path, [start, ...vertexChunks, ...faceChunks]);
}

function needsDoubles({ positions, indices, view: { eye } }: Triangles): boolean {
  if (indices.length === 0) return false;
  const bounds = boundsOf(positions, indices);
  const distance = Math.hypot(...eye.map((x, axis) => x + bounds.min[axis]));
  return distance > FAR_FROM_ORIGIN * diagonalOf(bounds);
}

function* chunksOf(
  rows: number,
  rowBytes: number,
  write: (out: DataView, at: number, row: number) => void,
): Generator<Uint8Array> {
  for (let first = 0; first < rows; first += ROWS_PER_CHUNK) {
    const count = Math.min(ROWS_PER_CHUNK, rows - first);
    const out = new DataView(new ArrayBuffer(count * rowBytes));
    for (let i = 0; i < count; i++) write(out, i * rowBytes, first + i);
    yield new Uint8Array(out.buffer);
  }
}
