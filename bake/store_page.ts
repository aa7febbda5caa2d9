import { constants, deflateRawSync } from "node:zlib";
import { checksumOf, type PageDescription, type StoredPage } from "../bundle/container.ts";

/** A map's residuals repeat only by chance, so looking for more than runs costs time and bytes. */
const MAP_DEFLATE = { strategy: constants.Z_RLE };
const DEFLATE = { level: 4 };

/** Deflates a page. */
export function storePage(
  { description, bytes }: { description: PageDescription; bytes: Uint8Array },
): StoredPage {
  const options = description.kind === "map" ? MAP_DEFLATE : DEFLATE;
  // A copy, because a `Buffer` may share its memory with others, and then cannot leave a worker.
  const stored = new Uint8Array(deflateRawSync(bytes, options));
  const sizes = { storedBytes: stored.length, bytes: bytes.length, checksum: checksumOf(stored) };
  return { page: { ...description, ...sizes }, stored };
}
