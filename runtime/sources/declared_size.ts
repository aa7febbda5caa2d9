/** A bundle's size by its own account, for when the server gives none. */
import { MAGIC, PREAMBLE, PREAMBLE_BYTES } from "../../bundle/container.ts";
import { MAX_HEADER_BYTES, parseHeader } from "../../bundle/read_header.ts";

/**
 * The end of the last page. Of a file that has no sound header, it counts only as much as
 * `Bundle.open` needs to say what is wrong, so an endless body is not waited for.
 */
export async function declaredSize(
  firstBytes: (length: number) => Promise<Uint8Array>,
): Promise<number> {
  const { buffer, byteOffset } = await firstBytes(PREAMBLE_BYTES);
  const preamble = new DataView(buffer, byteOffset);
  if (preamble.getUint32(PREAMBLE.magic, true) !== MAGIC) return PREAMBLE_BYTES;
  const headerEnd = PREAMBLE_BYTES + preamble.getUint32(PREAMBLE.headerBytes, true);
  if (headerEnd > PREAMBLE_BYTES + MAX_HEADER_BYTES) return headerEnd;
  const stored = (await firstBytes(headerEnd)).subarray(PREAMBLE_BYTES);
  try {
    const { pages } = parseHeader(stored);
    return pages.reduce((end, page) => end + page.storedBytes, headerEnd);
  } catch {
    return headerEnd;
  }
}
