/** A bundle on the disk, read off the frame's thread. */
// Deno's own files have no positional read, so their reads could not overlap.
import fs from "node:fs";
import { promisify } from "node:util";
import { cannotRead } from "../../bundle/input_error.ts";
import { describeFailure } from "../../bake/sources/source.ts";
import { type ByteSource, SourceChanged } from "../../bundle/byte_source.ts";
import { checkRange, closedError } from "../../runtime/sources/failures.ts";
import { MergedReads, type MergeOptions } from "../../runtime/sources/merge_reads.ts";

/** A read costs little here, so only the tiniest gap is worth reading to save one. */
const MERGING: MergeOptions = { maxGapBytes: 64, maxMergedBytes: 1 << 20, maxInFlight: 16 };

const [open, read, fstat] = [promisify(fs.open), promisify(fs.read), promisify(fs.fstat)];

/**
 * The file stays open, so a new one that is renamed into its place does not disturb it. One that is
 * written over it shows in the pages' checksums.
 */
export class FileByteSource implements ByteSource, Disposable {
  readonly size: number;
  fetchedBytes = 0;
  readonly #descriptor: number;
  readonly #queue = new MergedReads((...range) => this.#readRange(...range), MERGING);
  #inFlight = 0;
  #isClosed = false;

  private constructor(readonly name: string, descriptor: number, { size }: fs.Stats) {
    this.#descriptor = descriptor;
    this.size = size;
  }

  /** `name` is what messages about its contents call it. */
  static async open(path: string, name: string = path): Promise<FileByteSource> {
    let descriptor: number | undefined;
    try {
      descriptor = await open(path, "r");
      return new FileByteSource(name, descriptor, await fstat(descriptor));
    } catch (error) {
      if (descriptor !== undefined) fs.closeSync(descriptor);
      throw cannotRead(path, describeFailure(error));
    }
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    if (this.#isClosed) throw closedError(this.name);
    checkRange(this, offset, length);
    return await this.#queue.read(offset, length);
  }

  async #readRange(offset: number, length: number): Promise<Uint8Array> {
    this.#inFlight++;
    try {
      const bytes = new Uint8Array(length);
      const isWhole = await this.#fill(bytes, offset);
      if (this.#isClosed) throw closedError(this.name);
      if (!isWhole) throw new SourceChanged(this.name);
      return bytes;
    } finally {
      this.#inFlight--;
      this.#closeIfIdle();
    }
  }

  /** False if the file ends first. */
  async #fill(bytes: Uint8Array, offset: number): Promise<boolean> {
    for (let at = 0; at < bytes.length;) {
      const { bytesRead } = await read(this.#descriptor, bytes, at, bytes.length - at, offset + at)
        .catch((error) => {
          throw cannotRead(this.name, describeFailure(error));
        });
      if (bytesRead === 0) return false;
      at += bytesRead;
      this.fetchedBytes += bytesRead;
    }
    return true;
  }

  /** Not under a running read, as the descriptor's number could go to another file. */
  #closeIfIdle(): void {
    if (this.#isClosed && this.#inFlight === 0) fs.closeSync(this.#descriptor);
  }

  [Symbol.dispose](): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#queue.rejectWaiting(closedError(this.name));
    this.#closeIfIdle();
  }
}
