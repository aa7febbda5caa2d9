import { cannotRead } from "../../bundle/input_error.ts";
import { countTo } from "./gather.ts";
import { checkLimit, LIMITS } from "./limits.ts";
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
  const corners = countTo(facets.positions.length / 3);
  return { ...facets, corners, loadMaterials: () => [defaultMaterial(false)] };
}

/** A binary file's header may say anything, "solid" too, but it is followed by a fitting count. */
function isAscii(bytes: Uint8Array): boolean {
  if (bytes.length >= HEADER_BYTES && declaredCount(bytes) === heldCount(bytes)) return false;
  const start = decodeText(bytes.subarray(0, 1024));
  // No count that is in range is spelled with four printable bytes.
  return /\s(facet\s+normal|outer\s+loop|endsolid)/i.test(start) || !/[^\P{Cc}\s]/u.test(start);
}

function declaredCount(bytes: Uint8Array): number {
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(HEADER_BYTES - 4, true);
}

/** Not a whole number if the file ends within a facet. */
function heldCount(bytes: Uint8Array): number {
  return (bytes.length - HEADER_BYTES) / FACET_BYTES;
}

function parseAscii(text: TextScanner) {
  const positions = new NumberList(Float64Array);
  const faceSizes = new NumberList(Int32Array);
  let size = 0, begun = false, ended = false;
  while (text.seekWord()) {
    const keyword = text.word().toLowerCase();
    if (keyword === "vertex") {
      for (let k = 0; k < 3; k++) positions.push(text.finiteNumber("a coordinate"));
      size++;
    } else if (keyword === "endloop") {
      if (size < 3) throw text.error(`ends a facet of ${size} vertices`);
      faceSizes.push(size);
      size = 0;
      if (faceSizes.length > LIMITS.triangles) {
        checkLimit(text.path, faceSizes.length, "triangles", `by line ${text.line} it has`);
      }
    } else if (keyword === "facet" || keyword === "endfacet") {
      if (size > 0) throw text.unexpected('"endloop"');
      ended = false;
    } else if (keyword === "solid" || keyword === "endsolid") {
      begun = true;
      ended = keyword === "endsolid";
      text.skipLine();
    }
  }
  if (!begun) throw cannotRead(text.path, 'it is text, but has no "solid", so it is not STL');
  if (!ended || size > 0) throw cannotRead(text.path, `it is cut off at line ${text.line}`);
  return { positions: positions.view(), faceSizes: faceSizes.view() };
}

function parseBinary(bytes: Uint8Array, path: string) {
  if (bytes.length < HEADER_BYTES) throw cannotRead(path, "it is too short to be an STL file");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const held = Math.floor(heldCount(bytes));
  // A writer that streams may never come back to fill in the count.
  const count = declaredCount(bytes) || held;
  if (count > held) {
    throw cannotRead(path, `its header promises ${count} triangles, but the file holds ${held}`);
  }
  checkLimit(path, count, "triangles");
  const positions = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    const afterNormal = HEADER_BYTES + facet * FACET_BYTES + 12;
    for (let k = 0; k < 9; k++) {
      positions[9 * facet + k] = view.getFloat32(afterNormal + 4 * k, true);
    }
  }
  return { positions };
}
