/** A bundle on any static HTTP server. */
import type { ByteSource } from "../../bundle/byte_source.ts";
import { checkRange } from "./failures.ts";
import { HttpClient, type Span } from "./http_client.ts";
import { MergedReads, type MergeOptions } from "./merge_reads.ts";
import { RemoteFile } from "./remote_file.ts";
import type { DownloadOptions } from "./whole_download.ts";

/** How to read from a server. `HTTP_DEFAULTS` has the defaults. */
export interface HttpOptions extends MergeOptions, DownloadOptions {
  /** How much the first request asks for. */
  headBytes: number;
  /** A request that brings nothing for this long is tried again. */
  silenceMs: number;
}

/** With these a silent server is given up after three tries, in about 32 s. */
export const HTTP_DEFAULTS: HttpOptions = {
  headBytes: 32 << 10,
  maxGapBytes: 4 << 10,
  maxMergedBytes: 256 << 10,
  maxInFlight: 4,
  silenceMs: 10_000,
  tries: 5,
  firstDelayMs: 500,
  patienceMs: 30_000,
  maxWholeBytes: 1 << 30,
};

/** Reads by Range requests. Disposing of it ends them, and rejects every read that waits. */
export class HttpSource implements ByteSource, Disposable {
  readonly #client: HttpClient;
  readonly #file: RemoteFile;
  readonly #queue: MergedReads;
  /** The parts of the file's head that have been given out. */
  readonly #served: Span[] = [];
  #size = 0;

  private constructor(url: string, options: HttpOptions) {
    this.#client = new HttpClient(url, options.silenceMs);
    this.#queue = new MergedReads((...range) => this.#file.read(...range), options);
    this.#file = new RemoteFile(this.#client, options, {
      onWhole: (download) => this.#queue.divert((...range) => download.read(...range)),
      onOutage: (error) => this.#queue.rejectWaiting(error),
    });
  }

  /** Takes one round trip. Aborting `signal` gives up the opening, and has no effect after it. */
  static async open(
    url: string,
    { signal, ...given }: Partial<HttpOptions> & { signal?: AbortSignal } = {},
  ): Promise<HttpSource> {
    const options = { ...HTTP_DEFAULTS, ...given };
    const source = new HttpSource(url, options);
    const close = (): void => source[Symbol.dispose]();
    if (signal?.aborted) close();
    signal?.addEventListener("abort", close);
    try {
      source.#size = await source.#file.open(options.headBytes);
      return source;
    } catch (error) {
      close();
      throw error;
    } finally {
      signal?.removeEventListener("abort", close);
    }
  }

  get name(): string {
    return this.#client.name;
  }

  get size(): number {
    return this.#size;
  }

  get fetchedBytes(): number {
    return this.#client.fetchedBytes;
  }

  /** Bytes that are read a second time come from the server, unless it ignores Range. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    this.#client.signal.throwIfAborted();
    checkRange(this, offset, length);
    if (length === 0) return new Uint8Array();
    if (this.#file.whole) return await this.#file.whole.read(offset, length);

    const held = this.#takeFromHead(offset, length);
    if (held.length === length) return held;
    const rest = await this.#queue.read(offset + held.length, length - held.length);
    if (held.length === 0) return rest;
    const bytes = new Uint8Array(length);
    bytes.set(held);
    bytes.set(rest, held.length);
    return bytes;
  }

  /** Each byte is given once: whoever asks again doubts the first answer. */
  #takeFromHead(offset: number, length: number): Uint8Array {
    const held = this.#file.head.subarray(offset, offset + length);
    const end = offset + held.length;
    if (held.length === 0 || this.#served.some((span) => span.start < end && offset < span.end)) {
      return new Uint8Array();
    }
    this.#served.push({ start: offset, end });
    return held;
  }

  [Symbol.dispose](): void {
    this.#client.close();
    this.#queue.rejectWaiting(this.#client.signal.reason);
  }
}
