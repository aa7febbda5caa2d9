import { cannotRead } from "../../../bundle/input_error.ts";
import { checkLimit } from "../limits.ts";
import { describeLackOfFaces } from "../polygon_mesh.ts";
import type { TextScanner } from "../text.ts";

/** One of PLY's number types. */
export interface ScalarType {
  bytes: number;
  read(view: DataView, offset: number, littleEndian: boolean): number;
}

/** A number, or a list of numbers, that every row of an element has. */
export interface Property {
  name: string;
  type: ScalarType;
  /** The type of a list's length. */
  lengthType?: ScalarType;
}

/** A table, such as "vertex" or "face". */
export interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** All that comes before `end_header`. */
export interface Header {
  format: typeof FORMATS[number];
  elements: Element[];
  textureFiles: string[];
}

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

const TYPES: (ScalarType & { names: string[] })[] = [
  { names: ["char", "int8"], bytes: 1, read: (view, at) => view.getInt8(at) },
  { names: ["uchar", "uint8"], bytes: 1, read: (view, at) => view.getUint8(at) },
  { names: ["short", "int16"], bytes: 2, read: (view, at, le) => view.getInt16(at, le) },
  { names: ["ushort", "uint16"], bytes: 2, read: (view, at, le) => view.getUint16(at, le) },
  { names: ["int", "int32"], bytes: 4, read: (view, at, le) => view.getInt32(at, le) },
  { names: ["uint", "uint32"], bytes: 4, read: (view, at, le) => view.getUint32(at, le) },
  { names: ["float", "float32"], bytes: 4, read: (view, at, le) => view.getFloat32(at, le) },
  { names: ["double", "float64"], bytes: 8, read: (view, at, le) => view.getFloat64(at, le) },
];

/** Reads the header, and leaves `text` at the first byte of the data. */
export function parseHeader(text: TextScanner): Header {
  if (!text.seekWord() || text.word().toLowerCase() !== "ply") {
    throw cannotRead(text.path, 'it does not start with "ply"');
  }
  let format: Header["format"] | undefined;
  const elements: Element[] = [];
  const textureFiles: string[] = [];
  for (text.skipLine(); text.seekWord(); text.skipLine()) {
    switch (text.word().toLowerCase()) {
      case "format": {
        const name = text.word().toLowerCase();
        format = FORMATS.find((known) => known === name);
        if (!format) throw text.unexpected("ascii or a binary format");
        break;
      }
      case "comment":
        if (text.word().toLowerCase() === "texturefile") textureFiles.push(text.name());
        break;
      case "element": {
        const name = text.word().toLowerCase(), count = text.number();
        if (!Number.isInteger(count) || count < 0) throw text.unexpected("a count");
        if (elements.some((it) => it.name === name)) {
          throw text.error(`repeats the element ${name}`);
        }
        elements.push({ name, count, properties: [] });
        break;
      }
      case "property":
        if (elements.length === 0) throw text.error("has a property before any element");
        elements.at(-1)!.properties.push(parseProperty(text));
        break;
      case "end_header":
        if (!format) throw text.error("ends a header that names no format");
        checkCounts(elements, text.path);
        text.skipLine();
        return { format, elements, textureFiles };
    }
  }
  throw cannotRead(text.path, 'its header has no "end_header"');
}

/** Refuses a point cloud, or too large a mesh, without reading its data. */
function checkCounts(elements: Element[], path: string): void {
  const [vertices, faces, strips] = ["vertex", "face", "tristrips"]
    .map((wanted) => elements.find(({ name }) => name === wanted)?.count ?? 0);
  if (faces + strips === 0) throw cannotRead(path, describeLackOfFaces(vertices));
  checkLimit(path, faces, "triangles", "its header promises at least");
  checkLimit(path, vertices, "vertices", "its header promises");
}

function parseProperty(text: TextScanner): Property {
  const typeNamed = (name: string) => {
    const type = TYPES.find(({ names }) => names.includes(name.toLowerCase()));
    if (!type) throw text.unexpected("a number type");
    return type;
  };
  const first = text.word();
  const lengthType = first.toLowerCase() === "list" ? typeNamed(text.word()) : undefined;
  const type = typeNamed(lengthType ? text.word() : first);
  return { name: text.word().toLowerCase(), type, lengthType };
}
