import { dirname, relative } from "node:path";
import { InputError } from "../../bundle/input_error.ts";
import { namedFiles, nameOf } from "../named_files.ts";
import type { MeshSource, SourceIo } from "../sources/source.ts";
import { digestOf } from "./digest.ts";
import type { Manifest } from "./entry.ts";
import type { Fact, FileNotes } from "./file_notes.ts";

/** What the cache knows a file by. */
export const DIGEST: Fact<string> = { name: "digest", of: digestOf };

/**
 * One reading of a source, and what it depended on. Each file is read once, so that the bytes that
 * are baked are the bytes that were hashed, even if the file is saved again in between.
 */
export class Reading implements SourceIo {
  readonly recallImage: SourceIo["recallImage"];
  readonly #files = new Map<string, Promise<{ bytes: Uint8Array; value: string }>>();
  readonly #reads: string[] = [];
  readonly #warnings: string[] = [];

  constructor(
    readonly source: MeshSource,
    private readonly notes: FileNotes,
    private readonly io: SourceIo,
  ) {
    this.recallImage = io.recallImage?.bind(io);
  }

  async read(path: string): Promise<Uint8Array> {
    this.#reads.push(path);
    return (await this.#file(path)).bytes;
  }

  warn(message: string): void {
    this.#warnings.push(message);
    this.io.warn(message);
  }

  /** The digest of what `read` gives. */
  async digest(path: string): Promise<string> {
    return (await this.#file(path)).value;
  }

  /** Once the source has been read to its end. */
  async manifest(): Promise<Manifest> {
    const named = namedFiles(this.source), reads = this.#reads;
    // The key stands for one reading of each named file. A second means that the model names it too.
    const timesIn = (paths: string[], path: string) => paths.filter((p) => p === path).length;
    const others = [...new Set(reads)].filter((p) => timesIn(reads, p) > timesIn(named, p)).sort();
    const companions = await Promise.all(others.map(async (path) => ({
      path: relative(homeOf(this.source), path),
      digest: await this.digest(path).catch(asNull),
    })));
    return { companions, warnings: this.#warnings, pathsInWarnings: [...named, ...others] };
  }

  #file(path: string): Promise<{ bytes: Uint8Array; value: string }> {
    if (!this.#files.has(path)) this.#files.set(path, this.notes.read(DIGEST, path));
    return this.#files.get(path)!;
  }
}

/** The folder that a model's companions are measured from. */
export function homeOf(source: MeshSource): string {
  return dirname(nameOf(source));
}

/** For a file that is missing or unfit. A bug is thrown on. */
export function asNull(error: unknown): null {
  if (error instanceof InputError) return null;
  throw error;
}
