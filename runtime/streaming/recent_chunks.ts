/** Decoded chunks, kept for the next renderer: most of an edited scene's pages are the old ones. */
import type { Bundle } from "../../bundle/bundle.ts";
import type { Chunk } from "./chunks.ts";
import type { Planes } from "./store.ts";

/** The least recently used go first. */
export class RecentChunks {
  readonly #planes = new Map<string, Planes>();
  readonly #bundleIds = new WeakMap<Bundle, number>();
  #lastBundleId = 0;
  #bytes = 0;

  constructor(private readonly mostBytes: number) {}

  /** What `decode` gives, or gave for a chunk that must be the same. Do not change it. */
  async recall(bundle: Bundle, chunk: Chunk, decode: () => Promise<Planes>): Promise<Planes> {
    const key = this.#keyOf(bundle, chunk), planes = this.#planes.get(key) ?? await decode();
    this.#remove(key);
    this.#planes.set(key, planes);
    this.#bytes += bytesOf(planes);
    for (const oldest of this.#planes.keys()) {
      if (this.#bytes <= this.mostBytes) break;
      this.#remove(oldest);
    }
    return planes;
  }

  /** Tiles follow from their pages alone. Levels also take in the base mesh and chunks' numbers. */
  #keyOf(bundle: Bundle, { pool, pages, id }: Chunk): string {
    if (pool === "maps") return JSON.stringify(pages);
    if (!this.#bundleIds.has(bundle)) this.#bundleIds.set(bundle, ++this.#lastBundleId);
    return `${this.#bundleIds.get(bundle)} ${id} ${JSON.stringify(pages)}`;
  }

  #remove(key: string): void {
    this.#bytes -= bytesOf(this.#planes.get(key) ?? []);
    this.#planes.delete(key);
  }
}

function bytesOf(planes: Planes): number {
  return planes.reduce((sum, { length }) => sum + length, 0);
}
