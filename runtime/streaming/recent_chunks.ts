/** Decoded chunks, kept for the next renderer: most of an edited scene's pages are the old ones. */
import type { Bundle } from "../../bundle/bundle.ts";
import { checksumOf } from "../../bundle/container.ts";
import { mapsOf } from "../../bundle/maps.ts";
import type { Chunk } from "./chunks.ts";
import type { Planes } from "./store.ts";

/** The least recently used go first. */
export class RecentChunks {
  readonly #planes = new Map<string, Planes>();
  /** These stay as long as their bundle, so that a renderer can start though its file is broken. */
  readonly #coarsest = new WeakMap<Bundle, Map<string, Planes>>();
  #unused = new Set<string>();
  #bytes = 0;

  constructor(private readonly mostBytes: number) {}

  /** To be called before each renderer. What the last one did not use belongs to an old edit. */
  next(): void {
    for (const key of this.#unused) this.#remove(key);
    this.#unused = new Set(this.#planes.keys());
  }

  /** What `decode` gives, or gave for a chunk that must be the same. Do not change it. */
  async recall(bundle: Bundle, chunk: Chunk, decode: () => Promise<Planes>): Promise<Planes> {
    const key = keyOf(bundle, chunk), coarsest = this.#coarsest.get(bundle) ?? new Map();
    this.#coarsest.set(bundle, coarsest);
    const planes: Planes = coarsest.get(key) ?? this.#planes.get(key) ?? await decode();
    if (chunk.grade === 0) coarsest.set(key, planes);
    this.#remove(key);
    this.#unused.delete(key);
    this.#planes.set(key, planes);
    this.#bytes += bytesOf(planes);
    for (const oldest of this.#planes.keys()) {
      if (this.#bytes <= this.mostBytes) break;
      this.#remove(oldest);
    }
    return planes;
  }

  #remove(key: string): void {
    this.#bytes -= bytesOf(this.#planes.get(key) ?? []);
    this.#planes.delete(key);
  }
}

/** All that a chunk's bytes follow from. Its pages' rows have their checksums. */
function keyOf({ header, base }: Bundle, chunk: Chunk): string {
  const { pool, pages, grade, finer } = chunk;
  if (pool === "maps") return JSON.stringify(pages);
  const checksumIn = ({ first, count }: Chunk, values: Int32Array | Uint8Array): number => {
    const size = values.byteLength / header.patches;
    return checksumOf(
      new Uint8Array(values.buffer, values.byteOffset + first * size, count * size),
    );
  };
  if (pages[0].kind === "tier") {
    const spots = [base.corners, base.topResolutions].map((it) => checksumIn(chunk, it));
    return JSON.stringify([pages, spots, mapsOf(header)]);
  }
  const patches = [base.corners, base.twins, base.levelCounts].map((it) => checksumIn(chunk, it));
  const links = finer.map((next) => [next.id, next.first, checksumIn(next, base.levelCounts)]);
  return JSON.stringify([pages, header.layout, header.levels[grade].factor, patches, links]);
}

function bytesOf(planes: Planes): number {
  return planes.reduce((sum, { length }) => sum + length, 0);
}
