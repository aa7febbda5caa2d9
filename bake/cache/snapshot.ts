import { InputError } from "../../bundle/input_error.ts";
import type { SourceIo } from "../sources/source.ts";
import { digestOf } from "./digest.ts";

/**
 * Reads each file once, so that the bytes that are baked are the bytes that were hashed, even if
 * the file is saved again in between.
 */
export class Snapshot {
  readonly #io: SourceIo;
  readonly #files = new Map<string, Promise<{ bytes: Uint8Array; digest: string }>>();

  constructor(io: SourceIo) {
    this.#io = io;
  }

  /** Rejects as `SourceIo.read` does. */
  async read(path: string): Promise<Uint8Array> {
    return (await this.#file(path)).bytes;
  }

  /** The digest of a file's content, or null if it cannot be read. */
  async digest(path: string): Promise<string | null> {
    try {
      return (await this.#file(path)).digest;
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }

  #file(path: string): Promise<{ bytes: Uint8Array; digest: string }> {
    if (!this.#files.has(path)) {
      const reading = this.#io.read(path);
      this.#files.set(path, reading.then((bytes) => ({ bytes, digest: digestOf(bytes) })));
    }
    return this.#files.get(path)!;
  }
}
