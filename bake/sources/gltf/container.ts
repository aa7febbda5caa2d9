import { BufferUtils, GLB_BUFFER, type GLTF, type JSONDocument } from "@gltf-transform/core";
import { cannotRead, InputError } from "../../../bundle/input_error.ts";
import { readCompanion } from "../companion.ts";
import { checkLimit } from "../limits.ts";
import type { SourceIo } from "../source.ts";
import { decodeText, isInCodePage } from "../text.ts";
import { locateSyntaxError } from "./json_error.ts";
import { respell } from "./respell.ts";
import { checkSchema } from "./schema.ts";

const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/**
 * The JSON and the buffers of a .gltf or .glb file, told apart by content. External images are left
 * empty, to be read only if a material needs them.
 */
export async function readContainer(
  bytes: Uint8Array,
  path: string,
  io: SourceIo,
): Promise<JSONDocument> {
  const isGlb = String.fromCharCode(...bytes.subarray(0, 4)) === "glTF";
  const [jsonBytes, binary] = isGlb ? splitGlb(bytes, path) : [bytes];
  const json = parseJson(jsonBytes, path);

  const resources: Record<string, Uint8Array> = Object.create(null);
  if (binary) resources[GLB_BUFFER] = binary;
  for (const { uri } of json.images ?? []) {
    if (uri && !isDataUri(uri)) resources[uri] = new Uint8Array();
  }
  for (const { uri } of json.buffers ?? []) {
    if (!uri) continue;
    resources[uri] = isDataUri(uri)
      ? BufferUtils.createBufferFromDataURI(uri)
      : await readBuffer(fileNameOf(uri, path), path, io);
  }
  return { json, resources: resources as JSONDocument["resources"] };
}

async function readBuffer(name: string, path: string, io: SourceIo): Promise<Uint8Array> {
  try {
    return (await readCompanion(path, name, io)).bytes;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.message}. ${path} keeps its geometry there`);
  }
}

/** Whether a URI holds its data itself. */
export function isDataUri(uri: string): boolean {
  return uri.startsWith("data:");
}

/** The file that a URI in the glTF file at `path` names. Nothing is fetched from a network. */
export function fileNameOf(uri: string, path: string): string {
  const local = uri.replace(/^file:\/\//i, "");
  if (/^([a-z][a-z\d+.-]+:)?\/\//i.test(local)) {
    throw cannotRead(path, `it refers to ${uri}, but only local files are read`);
  }
  try {
    return decodeURIComponent(local);
  } catch {
    // A bare % shows that the exporter did not escape the name.
    return local;
  }
}

/** The chunks of a GLB file: its JSON, then its binary buffer if it has one. */
function splitGlb(bytes: Uint8Array, path: string): Uint8Array[] {
  const cutOff = (needed: number) =>
    cannotRead(path, `it is cut off after ${bytes.length} of ${needed} bytes`);
  const smallest = GLB_HEADER_BYTES + CHUNK_HEADER_BYTES;
  if (bytes.length < smallest) throw cutOff(smallest);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(4, true), length = Math.max(view.getUint32(8, true), smallest);
  if (version !== 2) throw cannotRead(path, `it is glTF version ${version}, but only 2 is read`);
  if (length > bytes.length) throw cutOff(length);

  const chunks = [];
  for (let at = GLB_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= length && chunks.length < 2;) {
    const start = at + CHUNK_HEADER_BYTES;
    at = start + view.getUint32(at, true);
    if (at > bytes.length) throw cutOff(at);
    chunks.push(bytes.subarray(start, at));
  }
  return chunks;
}

function parseJson(bytes: Uint8Array, path: string): GLTF.IGLTF {
  checkLimit(path, bytes.length, "bytes of JSON");
  // Some exporters pad the JSON chunk with zeros instead of spaces.
  const text = decodeText(bytes).replace(/\0{1,3}$/, "");
  let json;
  try {
    json = JSON.parse(text);
  } catch {
    const hint = isInCodePage(bytes) ? "; it is not UTF-8 either" : "";
    throw cannotRead(path, `it is neither GLB nor valid JSON (${locateSyntaxError(text)}${hint})`);
  }
  const version = json?.asset?.version;
  if (version === undefined) throw cannotRead(path, 'it has no "asset.version", so it is not glTF');
  if (parseInt(version) !== 2) {
    throw cannotRead(path, `it is glTF version ${version}, but only 2 is read`);
  }
  checkSchema(json, path);
  respell(json);
  return json;
}
