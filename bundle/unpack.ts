/** From a page's stored bytes to what it holds. Nothing here waits, so any thread can do it. */
import { type Base, decodeBase } from "./base_page.ts";
import { MalformedPage } from "./byte_stream.ts";
import { decodeCoefficients } from "./coefficients.ts";
import { checksumOf, inflated, type StoredPage } from "./container.ts";
import { decodeGeometry } from "./geometry/decode.ts";
import { type Header, type Page, type PageOf, patchesIn } from "./header.ts";
import { type Level, SOURCE_FACTOR } from "./level.ts";
import { decodeMapPage } from "./map_page.ts";
import { decodeTier, type Tier } from "./tier.ts";

/** Which page is at fault, and how. The bundle adds its own name. */
export class DamagedPage extends Error {
  constructor(readonly page: Page, cause: string) {
    super(cause);
  }
}

/** The base mesh. */
export function unpackBase(stored: StoredPage, { patches, levels }: Header): Base {
  return unpack(stored, (bytes) => decodeBase(bytes, patches, levels.length));
}

/** A page's levels, by patch. */
export function unpackGeometry(
  stored: StoredPage<PageOf<"geometry">>,
  header: Header,
  base: Base,
): Map<number, Level> {
  return unpack(stored, (bytes) => {
    const levels = decodeGeometry(bytes, stored.page, header, base);
    let { vertices, sourceTriangles } = stored.page;
    for (const { factor, uvs, indices } of levels.values()) {
      vertices -= uvs.length / 2;
      if (factor === SOURCE_FACTOR) sourceTriangles -= indices.length / 3;
    }
    if (vertices === 0 && sourceTriangles === 0) return levels;
    throw new MalformedPage("it does not hold what the header says");
  });
}

/** A page's records, by patch. */
export function unpackCoefficients(
  stored: StoredPage<PageOf<"coefficients">>,
  base: Base,
): Map<number, Uint8Array> {
  const patches = patchesIn(stored.page, base);
  return unpack(stored, (bytes) => {
    const records = decodeCoefficients(bytes, patches.length);
    return new Map(records.map((record, i) => [patches[i], record]));
  });
}

/** A page's samples, tile after tile. */
export function unpackMap(stored: StoredPage<PageOf<"map">>): Uint8Array {
  return unpack(stored, (bytes) => decodeMapPage({ ...stored.page, bytes }));
}

/** A page's tier. */
export function unpackTier(stored: StoredPage<PageOf<"tier">>): Tier {
  return unpack(stored, (bytes) => decodeTier(bytes, stored.page));
}

function unpack<T>({ page, stored }: StoredPage, decode: (bytes: Uint8Array) => T): T {
  try {
    if (checksumOf(stored) !== page.checksum) throw new MalformedPage("its checksum is wrong");
    return decode(inflated(stored, page.bytes));
  } catch (error) {
    throw error instanceof MalformedPage ? new DamagedPage(page, error.message) : error;
  }
}
