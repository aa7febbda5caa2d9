// Takes a bundle's bytes apart, to spoil them in chosen ways.

import { PREAMBLE, PREAMBLE_BYTES, type StoredPage, writeBundle } from "../../bundle/container.ts";
import type { Header, Page } from "../../bundle/header.ts";
import { parseHeader } from "../../bundle/read_header.ts";

/** The header, and each page with its place and a copy of its bytes. */
export function dissect(bytes: Uint8Array) {
  const words = new DataView(bytes.buffer, bytes.byteOffset);
  let end = PREAMBLE_BYTES + words.getUint32(PREAMBLE.headerBytes, true);
  const header = parseHeader(bytes.subarray(PREAMBLE_BYTES, end));
  const pages = header.pages.map((page) => ({
    page,
    offset: end,
    stored: bytes.slice(end, end += page.storedBytes),
  }));
  return { header, pages };
}

/** The file after `change`, with its header's checksum and its offsets made good. */
export function rewritten(
  bytes: Uint8Array,
  change: (header: Omit<Header, "pages">, pages: StoredPage[]) => void,
): Uint8Array {
  const { header, pages } = dissect(bytes);
  change(header, pages);
  return writeBundle(header, pages);
}

/** The file with one wrong byte in each page that `isVictim` picks. */
export function withBadPages(bytes: Uint8Array, isVictim: (page: Page) => boolean): Uint8Array {
  const spoilt = bytes.slice();
  for (const { page, offset } of dissect(bytes).pages) if (isVictim(page)) spoilt[offset] ^= 255;
  return spoilt;
}
