/** The preamble and the header. No size in them is believed before it is checked. */
import * as v from "valibot";
import type { ByteSource } from "./byte_source.ts";
import { checksumOf, FORMAT_VERSION, MAGIC, PREAMBLE, PREAMBLE_BYTES } from "./container.ts";
import { DamagedBundle } from "./damaged_bundle.ts";
import { type Header, headerSchema } from "./header.ts";
import { InputError } from "./input_error.ts";

/** Room for half a million pages. A server may claim a file of any size. */
const MAX_HEADER_BYTES = 1 << 26;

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
    throw new InputError(
      `Cannot read ${source.name}: its format is version ${version}, and this Tessera reads up ` +
        `to ${FORMAT_VERSION}: update it`,
    );
  }
  const length = word(PREAMBLE.headerBytes);
  const firstPageOffset = PREAMBLE_BYTES + length;
  if (firstPageOffset > source.size) throw failure("it is cut off inside its header");
  if (length === 0 || length > MAX_HEADER_BYTES) {
    throw failure(`its header is damaged: it claims ${length} bytes`);
  }

  const json = await source.read(PREAMBLE_BYTES, length);
  try {
    if (version === 0) throw new Error("there is no version 0");
    if (checksumOf(json) !== word(PREAMBLE.headerChecksum)) {
      throw new Error("its checksum is wrong");
    }
    const parsed = JSON.parse(new TextDecoder().decode(json));
    return {
      preamble,
      header: v.parse(headerSchema, parsed, { abortEarly: true }),
      firstPageOffset,
    };
  } catch (error) {
    const key = v.isValiError(error) ? `${v.getDotPath(error.issues[0])}: ` : "";
    throw failure(`its header is damaged: ${key}${(error as Error).message}`);
  }
}
