/**
 * A workpiece on the disk: a checksum, the length of some JSON, that JSON, then its arrays. Only the
 * baker that wrote one reads it, as the cache's keys cover the baker's code.
 */
import { crc32 } from "node:zlib";
import { withViews } from "../workers/share.ts";
import type { Workpiece } from "../workpiece.ts";

const TYPES = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
const ALIGNMENT = 8;
const PREAMBLE_BYTES = 8;

/** Stands for an array in the JSON. `offset` counts from the first array. */
interface Place {
  array: keyof typeof TYPES;
  offset: number;
  length: number;
}

/** The file's bytes, in parts. */
export function packWorkpiece(workpiece: Workpiece): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let end = 0;
  const outline = withViews(workpiece, (view): Place => {
    const { buffer, byteOffset, byteLength, length } = view as Uint8Array, offset = end;
    end += aligned(byteLength);
    arrays.push(new Uint8Array(buffer, byteOffset, byteLength));
    arrays.push(new Uint8Array(aligned(byteLength) - byteLength));
    return { array: Reflect.get(view, Symbol.toStringTag), offset, length };
  });
  const json = new TextEncoder().encode(JSON.stringify(outline));
  const padded = new Uint8Array(aligned(json.length)).fill(" ".charCodeAt(0));
  padded.set(json);
  const parts = [padded, ...arrays].filter(({ length }) => length > 0);
  const checksum = parts.reduce((sum, part) => crc32(part, sum), 0);
  return [new Uint8Array(Uint32Array.of(checksum, padded.length).buffer), ...parts];
}

/** An entry's workpiece, in shared memory. Undefined if it has none, or a damaged one. */
export async function readWorkpiece(entry: string): Promise<Workpiece | undefined> {
  const file = await Deno.readFile(`${entry}.work`).catch(() => undefined);
  if (!file || file.length < PREAMBLE_BYTES) return;
  const [checksum, jsonBytes] = new Uint32Array(file.slice(0, PREAMBLE_BYTES).buffer);
  const body = file.subarray(PREAMBLE_BYTES);
  if (crc32(body) !== checksum) return;
  const revive = (_key: string, value?: Place): unknown => {
    if (!value?.array) return value;
    // A buffer each, or the few arrays that a revision keeps would keep the whole file.
    const type = TYPES[value.array] as Uint8ArrayConstructor, start = jsonBytes + value.offset;
    const buffer = new SharedArrayBuffer(value.length * type.BYTES_PER_ELEMENT);
    new Uint8Array(buffer).set(body.subarray(start, start + buffer.byteLength));
    return new type(buffer);
  };
  try {
    return JSON.parse(new TextDecoder().decode(body.subarray(0, jsonBytes)), revive);
  } catch {
    // The checksum does not cover the JSON's length.
    return undefined;
  }
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
}
