import { inflateSync } from "fflate";
import * as v from "valibot";
import { type Base, decodeBase } from "./base_page.ts";
import type { ByteSource } from "./byte_source.ts";
import { MalformedPage } from "./byte_stream.ts";
import { decodeCoefficients } from "./coefficients.ts";
import { checksumOf, FORMAT_VERSION, MAGIC, PREAMBLE, PREAMBLE_BYTES } from "./container.ts";
import { decodeGeometry } from "./geometry/decode.ts";
import { type GeometryPage, type Header, headerSchema, type Page, patchesIn } from "./header.ts";
import { InputError } from "./input_error.ts";
import type { Level } from "./level.ts";
import { type MapPage, mapPageSize } from "./map_page.ts";
import type { MapsInfo } from "./map_tiles.ts";
import { faultInPageTable } from "./page_table.ts";

/** Deflate cannot do better, so a page that claims to is refused before memory is found for it. */
const BEST_DEFLATE_RATIO = 1032;

/** An open `.tess` file. Only its header and base mesh are read until more is asked for. */
export class Bundle {
  readonly #source: ByteSource;
  readonly #offsets = new Map<Page, number>();
  #base!: Base;

  private constructor(source: ByteSource, readonly header: Header, firstPageOffset: number) {
    this.#source = source;
    let offset = firstPageOffset;
    for (const page of header.pages) {
      this.#offsets.set(page, offset);
      offset += page.storedBytes;
    }
    if (offset > source.size) {
      throw failure(source, `it is cut off: it has ${source.size} of its ${offset} bytes`);
    }
  }

  /** Reads and checks the header and the base mesh. */
  static async open(source: ByteSource): Promise<Bundle> {
    const { header, end } = await readHeader(source);
    const bundle = new Bundle(source, header, end);
    if (header.pages[0]?.kind !== "base") throw failure(source, "it has no base mesh");
    bundle.#base = await bundle.#read(
      header.pages[0],
      (bytes) => decodeBase(bytes, header.patches, header.levels.length),
    );
    const fault = faultInPageTable(header, bundle.#base, bundle.maps);
    if (fault) throw failure(source, `its header is damaged: ${fault}`);
    return bundle;
  }

  get name(): string {
    return this.#source.name;
  }

  /** How much of the file has been read. */
  get fetchedBytes(): number {
    return this.#source.fetchedBytes;
  }

  get base(): Base {
    return this.#base;
  }

  get maps(): MapsInfo {
    return { topResolutions: this.#base.topResolutions, color: this.header.color };
  }

  /** The table's rows of one kind. */
  pages<Kind extends Page["kind"]>(kind: Kind): Extract<Page, { kind: Kind }>[] {
    return this.header.pages.filter((page): page is Extract<Page, { kind: Kind }> =>
      page.kind === kind
    );
  }

  /** A page's levels, by patch. */
  readGeometry(page: GeometryPage): Promise<Map<number, Level>> {
    return this.#read(page, (bytes) => decodeGeometry(bytes, page, this.header, this.#base));
  }

  /** A page's records, by patch. */
  readCoefficients(page: Page & { kind: "coefficients" }): Promise<Map<number, Uint8Array>> {
    const patches = patchesIn(page, this.#base);
    return this.#read(page, (bytes) => {
      const records = decodeCoefficients(bytes, patches.length);
      return new Map(records.map((record, i) => [patches[i], record]));
    });
  }

  /** A page of a map, ready for an atlas. */
  readMap(page: Page & { kind: "map" }): Promise<MapPage> {
    return this.#read(page, (bytes) => {
      if (bytes.length !== mapPageSize(page)) throw new MalformedPage(WRONG_SIZE);
      return { ...page, bytes };
    });
  }

  async #read<T>(page: Page, decode: (bytes: Uint8Array) => T): Promise<T> {
    const offset = this.#offsets.get(page)!;
    const stored = await this.#source.read(offset, page.storedBytes);
    try {
      return decode(inflatePage(page, stored));
    } catch (error) {
      if (!(error instanceof MalformedPage)) throw error;
      const place = `its ${page.kind} page at byte ${offset}`;
      throw failure(this.#source, `${place} is damaged: ${error.message}`);
    }
  }
}

const WRONG_SIZE = "it has the wrong size";

function failure(source: ByteSource, cause: string): InputError {
  return new InputError(`Cannot read ${source.name}: ${cause}`);
}

function inflatePage(page: Page, stored: Uint8Array): Uint8Array {
  if (checksumOf(stored) !== page.checksum) throw new MalformedPage("its checksum is wrong");
  if (page.bytes > BEST_DEFLATE_RATIO * stored.length) throw new MalformedPage(WRONG_SIZE);
  try {
    return inflateSync(stored, { out: new Uint8Array(page.bytes) });
  } catch {
    throw new MalformedPage("it cannot be inflated");
  }
}

async function readHeader(source: ByteSource): Promise<{ header: Header; end: number }> {
  const preamble = new Uint8Array(PREAMBLE_BYTES);
  preamble.set(await source.read(0, Math.min(PREAMBLE_BYTES, source.size)));
  const word = (at: number): number => new DataView(preamble.buffer).getUint32(at, true);
  if (source.size === 0) throw failure(source, "it is empty");
  if (word(PREAMBLE.magic) !== MAGIC) throw failure(source, "it is not a Tessera bundle");
  const end = PREAMBLE_BYTES + word(PREAMBLE.headerBytes);
  const version = word(PREAMBLE.version);
  if (version > FORMAT_VERSION) {
    throw failure(
      source,
      `its format is version ${version}, and this Tessera reads up to ${FORMAT_VERSION}: update it`,
    );
  }
  if (end > source.size) throw failure(source, "it is cut off inside its header");

  const json = await source.read(PREAMBLE_BYTES, end - PREAMBLE_BYTES);
  try {
    if (version === 0) throw new Error("there is no version 0");
    if (checksumOf(json) !== word(PREAMBLE.headerChecksum)) {
      throw new Error("its checksum is wrong");
    }
    return { header: v.parse(headerSchema, JSON.parse(new TextDecoder().decode(json))), end };
  } catch (error) {
    const key = v.isValiError(error) ? `${v.getDotPath(error.issues[0])}: ` : "";
    throw failure(source, `its header is damaged: ${key}${(error as Error).message}`);
  }
}
