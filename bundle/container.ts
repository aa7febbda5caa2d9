/** The file's frame: a fixed preamble, the header as deflated JSON, then the deflated pages. */
import crc32 from "crc-32";
import { deflateSync, inflateSync } from "fflate";
import { MalformedPage } from "./byte_stream.ts";
import type { Header, Page } from "./header.ts";

/** "TESS", read as a little-endian word. */
export const MAGIC = 0x53534554;
/** The version that is written, and the newest that is read. */
export const FORMAT_VERSION = 1;
/** Where the preamble's little-endian words lie. */
export const PREAMBLE = { magic: 0, version: 4, headerBytes: 8, headerChecksum: 12 } as const;
/** The size of the preamble. */
export const PREAMBLE_BYTES = 16;
/** The stored header starts with the length of its JSON, as a little-endian word. */
export const LENGTH_BYTES = 4;
/** Deflate cannot do better, so whatever claims to is refused before memory is found for it. */
export const BEST_DEFLATE_RATIO = 1032;

type Described<P> = P extends Page ? Omit<P, "storedBytes" | "bytes" | "checksum"> : never;

/** What a page holds, apart from how it is stored. */
export type PageDescription = Described<Page>;

/** A page as it goes into a file. */
export interface StoredPage<P extends Page = Page> {
  page: P;
  stored: Uint8Array;
}

/** CRC-32, unsigned. */
export function checksumOf(bytes: Uint8Array): number {
  return crc32.buf(bytes) >>> 0;
}

/** Exactly `size` bytes. The output has a spare one, which shows an excess, and never grows. */
export function inflated(stored: Uint8Array, size: number): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = inflateSync(stored, { out: new Uint8Array(size + 1) });
  } catch {
    throw new MalformedPage("it cannot be inflated");
  }
  if (bytes.length !== size) throw new MalformedPage("it has the wrong size");
  return bytes;
}

/** A whole file. */
export function writeBundle(header: Omit<Header, "pages">, pages: StoredPage[]): Uint8Array {
  const table = pages.map(({ page }) => page);
  const json = new TextEncoder().encode(JSON.stringify({ ...header, pages: table }));
  const deflated = deflateSync(json);
  let at = PREAMBLE_BYTES + LENGTH_BYTES + deflated.length;
  const file = new Uint8Array(table.reduce((sum, page) => sum + page.storedBytes, at));
  const words = new DataView(file.buffer);
  words.setUint32(PREAMBLE.magic, MAGIC, true);
  words.setUint32(PREAMBLE.version, FORMAT_VERSION, true);
  words.setUint32(PREAMBLE.headerBytes, at - PREAMBLE_BYTES, true);
  words.setUint32(PREAMBLE_BYTES, json.length, true);
  file.set(deflated, PREAMBLE_BYTES + LENGTH_BYTES);
  words.setUint32(PREAMBLE.headerChecksum, checksumOf(file.subarray(PREAMBLE_BYTES, at)), true);
  for (const { stored } of pages) {
    file.set(stored, at);
    at += stored.length;
  }
  return file;
}
