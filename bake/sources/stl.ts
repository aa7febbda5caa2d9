import { cannotRead } from "../../bundle/input_error.ts";
import { defaultMaterial } from "./material.ts";
import { NumberList } from "./number_list.ts";
import type { PolygonMesh } from "./polygon_mesh.ts";
import { decodeText, TextScanner } from "./text.ts";

const HEADER_BYTES = 84;
/** A normal, three corners and a 16-bit attribute. */
const FACET_BYTES = 50;

/** Reads an ASCII or binary STL file. Its facet normals say nothing that the winding does not. */
export function readStl(bytes: Uint8Array, path: string): PolygonMesh {
  const facets = isAscii(bytes)
    ? parseAscii(new TextScanner(bytes, path))
    : parseBinary(bytes, path);
  const corners = new Int32Array(facets.positions.length / 3).map((_, corner) => corner);
  return { ...facets, corners, loadMaterials: () => [defaultMaterial(false)] };
}

/** Binary files may start with "solid" too, but no other keyword follows. */
function isAscii(bytes: Uint8Array): boolean {
  return /^\s*solid.*\s(facet\s+normal|outer\s+loop|endsolid)/is
    .test(decodeText(bytes.subarray(0, 1024)));
}

function parseAscii(text: TextScanner) {
  const positions = new NumberList(Float64Array);
  const faceSizes = new NumberList(Int32Array);
  let size = 0, ended = false;
  while (text.seekWord()) {
    const keyword = text.word().toLowerCase();
    if (keyword === "vertex") {
      for (let k = 0; k < 3; k++) positions.push(text.finiteNumber("a coordinate"));
      size++;
    } else if (keyword === "endloop") {
      if (size < 3) throw text.error(`ends a facet of ${size} vertices`);
      faceSizes.push(size);
      size = 0;
    } else if (keyword === "solid" || keyword === "endsolid") {
      ended = keyword === "endsolid";
      text.skipLine();
    }
  }
  if (!ended || size > 0) throw cannotRead(text.path, `it is cut off at line ${text.line}`);
  return { positions: positions.view(), faceSizes: faceSizes.view() };
}

function parseBinary(bytes: Uint8Array, path: string) {
  if (bytes.length < HEADER_BYTES) throw cannotRead(path, "it is too short to be an STL file");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = view.getUint32(HEADER_BYTES - 4, true);
  const held = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (count > held) {
    throw cannotRead(path, `its header promises ${count} triangles, but the file holds ${held}`);
  }
  const positions = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    const afterNormal = HEADER_BYTES + facet * FACET_BYTES + 12;
    for (let k = 0; k < 9; k++) {
      positions[9 * facet + k] = view.getFloat32(afterNormal + 4 * k, true);
    }
  }
  return { positions };
}
