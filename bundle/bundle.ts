import type { Base } from "./base_page.ts";
import { type ByteSource, SourceChanged } from "./byte_source.ts";
import type { StoredPage } from "./container.ts";
import { DamagedBundle } from "./damaged_bundle.ts";
import type { Header, Page, PageOf } from "./header.ts";
import type { Level } from "./level.ts";
import type { MapsInfo } from "./map_tiles.ts";
import { faultInPageTable, faultInSizes } from "./page_table.ts";
import { type Opening, readHeader } from "./read_header.ts";
import {
  DamagedPage,
  unpackBase,
  unpackCoefficients,
  unpackGeometry,
  unpackMap,
  unpackTier,
} from "./unpack.ts";

/** A few megabytes, which a server sends in a few requests. */
const PAGES_AT_ONCE = 64;

/** An open `.tess` file. Only its header and base mesh are read until more is asked for. */
export class Bundle {
  readonly header: Header;
  readonly #preamble: Uint8Array;
  readonly #offsets = new Map<Page, number>();
  #base!: Base;

  private constructor(readonly source: ByteSource, { preamble, header, firstPageOffset }: Opening) {
    this.header = header;
    this.#preamble = preamble;
    let offset = firstPageOffset;
    for (const page of header.pages) {
      this.#offsets.set(page, offset);
      offset += page.storedBytes;
    }
    if (offset > source.size) {
      const cause = `it is cut off: it has ${source.size} of its ${offset} bytes`;
      throw new DamagedBundle(source.name, cause);
    }
  }

  /** Reads and checks the header and the base mesh. */
  static async open(source: ByteSource): Promise<Bundle> {
    const bundle = new Bundle(source, await readHeader(source));
    const { header } = bundle;
    const refuse = (fault?: string): void => {
      if (fault) throw new DamagedBundle(source.name, `its header is damaged: ${fault}`);
    };
    refuse(faultInSizes(header));
    bundle.#base = await bundle.read([header.pages[0]], ([base]) => unpackBase(base, header));
    refuse(faultInPageTable(header, bundle.#base, bundle.maps));
    return bundle;
  }

  get name(): string {
    return this.source.name;
  }

  /** Of the file, in bytes. */
  get size(): number {
    return this.source.size;
  }

  /** How much of the file has been read. */
  get fetchedBytes(): number {
    return this.source.fetchedBytes;
  }

  get base(): Base {
    return this.#base;
  }

  /** Whether it casts a shadow from behind: if its backs show, or nothing covers them. */
  get shadesFromBehind(): boolean {
    return this.header.twoSided || this.#base.twins.includes(-1);
  }

  get maps(): MapsInfo {
    return { topResolutions: this.#base.topResolutions, look: this.header };
  }

  /** The table's rows of one kind. */
  pages<Kind extends Page["kind"]>(kind: Kind): PageOf<Kind>[] {
    return this.header.pages.filter((page): page is PageOf<Kind> => page.kind === kind);
  }

  /** A page's levels, by patch. */
  readGeometry(page: PageOf<"geometry">): Promise<Map<number, Level>> {
    return this.read([page], ([stored]) => unpackGeometry(stored, this.header, this.#base));
  }

  /** Reads and decodes every page, and rejects at the first that is damaged. */
  async checkPages(): Promise<void> {
    const pages = this.header.pages.slice(1);
    for (let i = 0; i < pages.length; i += PAGES_AT_ONCE) {
      await this.read(pages.slice(i, i + PAGES_AT_ONCE), (batch) => {
        for (const { page, stored } of batch) {
          if (page.kind === "geometry") unpackGeometry({ page, stored }, this.header, this.#base);
          else if (page.kind === "coefficients") unpackCoefficients({ page, stored }, this.#base);
          else if (page.kind === "map") unpackMap({ page, stored });
          else if (page.kind === "tier") unpackTier({ page, stored });
        }
      });
    }
  }

  /**
   * Fetches some pages, and gives them to `unpack`. If that finds one damaged, the file may have
   * been replaced, or the page spoilt on its way; only a second failure is the bundle's.
   */
  async read<P extends Page, T>(
    pages: P[],
    unpack: (pages: StoredPage<P>[]) => T | Promise<T>,
  ): Promise<T> {
    const fetch = async (page: P): Promise<StoredPage<P>> => ({
      page,
      stored: await this.source.read(this.#offsets.get(page)!, page.storedBytes),
    });
    for (let isLastTry = false;; isLastTry = true) {
      try {
        return await unpack(await Promise.all(pages.map(fetch)));
      } catch (error) {
        if (!(error instanceof DamagedPage)) throw error;
        await this.#checkUnchanged();
        if (!isLastTry) continue;
        const place = `its ${error.page.kind} page at byte ${this.#offsets.get(error.page)}`;
        throw new DamagedBundle(this.name, `${place} is damaged: ${error.message}`);
      }
    }
  }

  async #checkUnchanged(): Promise<void> {
    const now = await this.source.read(0, this.#preamble.length);
    if (now.some((byte, i) => byte !== this.#preamble[i])) throw new SourceChanged(this.name);
  }
}
