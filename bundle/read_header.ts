/** The preamble and the header. No size in them is believed before it is checked. */
import * as v from "valibot";
import type { ByteSource } from "./byte_source.ts";
import {
  BEST_DEFLATE_RATIO,
  checksumOf,
  FORMAT_VERSION,
  inflated,
  LENGTH_BYTES,
  MAGIC,
  PREAMBLE,
  PREAMBLE_BYTES,
} from "./container.ts";
import { DamagedBundle } from "./damaged_bundle.ts";
import { type Header, headerSchema } from "./header.ts";
import { cannotRead } from "./input_error.ts";

/** Room for half a million pages, stored or inflated. A server may claim a file of any size. */
export const MAX_HEADER_BYTES = 1 << 26;

/** The start of a bundle. */
export interface Opening {
  /** It has the header's checksum, and the header has every page's: it tells bundles apart. */
  preamble: Uint8Array;
  header: Header;
  firstPageOffset: number;
}

/** Reads and checks them. */
export async function readHeader(source: ByteSource): Promise<Opening> {
  const failure = (cause: string): Error => new DamagedBundle(source.name, cause);
  if (source.size === 0) throw failure("it is empty");
  const preamble = new Uint8Array(PREAMBLE_BYTES);
  preamble.set(await source.read(0, Math.min(PREAMBLE_BYTES, source.size)));
  const word = (at: number): number => new DataView(preamble.buffer).getUint32(at, true);
  if (word(PREAMBLE.magic) !== MAGIC) throw failure("it is not a Tessera bundle");
  const version = word(PREAMBLE.version);
  if (version > FORMAT_VERSION) {
    const known = `this Tessera reads up to ${FORMAT_VERSION}`;
    throw cannotRead(source.name, `its format is version ${version}, and ${known}: update it`);
  }
  const length = word(PREAMBLE.headerBytes);
  const firstPageOffset = PREAMBLE_BYTES + length;
  if (firstPageOffset > source.size) throw failure("it is cut off inside its header");
  if (length <= LENGTH_BYTES || length > MAX_HEADER_BYTES) {
    throw failure(`its header is damaged: it claims ${length} bytes`);
  }

  const stored = await source.read(PREAMBLE_BYTES, length);
  try {
    if (version === 0) throw new Error("there is no version 0");
    if (checksumOf(stored) !== word(PREAMBLE.headerChecksum)) {
      throw new Error("its checksum is wrong");
    }
    return { preamble, header: parseHeader(stored), firstPageOffset };
  } catch (error) {
    const key = v.isValiError(error) ? `${v.getDotPath(error.issues[0])}: ` : "";
    throw failure(`its header is damaged: ${key}${(error as Error).message}`);
  }
}

/** The header that lies between the preamble and the pages. Throws if it is none. */
export function parseHeader(stored: Uint8Array): Header {
  const length = new DataView(stored.buffer, stored.byteOffset, stored.length).getUint32(0, true);
  if (length > Math.min(MAX_HEADER_BYTES, BEST_DEFLATE_RATIO * stored.length)) {
    throw new Error(`it claims ${length} bytes`);
  }
  const json = new TextDecoder().decode(inflated(stored.subarray(LENGTH_BYTES), length));
  return v.parse(headerSchema, JSON.parse(json), { abortEarly: true });
}
