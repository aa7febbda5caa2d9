import { digestOf } from "./digest.ts";
import type { Fact, FileNotes } from "./file_notes.ts";

/** What the cache knows a file by. */
export const DIGEST: Fact<string> = { name: "digest", of: digestOf };

/**
 * Reads each file once, so that the bytes that are baked are the bytes that were hashed, even if
 * the file is saved again in between.
 */
export class Snapshot {
  readonly #notes: FileNotes;
  readonly #files = new Map<string, Promise<{ bytes: Uint8Array; value: string }>>();

  constructor(notes: FileNotes) {
    this.#notes = notes;
  }

  /** Rejects as `SourceIo.read` does. */
  async read(path: string): Promise<Uint8Array> {
    return (await this.#file(path)).bytes;
  }

  /** The digest of what `read` gives. */
  async digest(path: string): Promise<string> {
    return (await this.#file(path)).value;
  }

  #file(path: string): Promise<{ bytes: Uint8Array; value: string }> {
    if (!this.#files.has(path)) this.#files.set(path, this.#notes.read(DIGEST, path));
    return this.#files.get(path)!;
  }
}
