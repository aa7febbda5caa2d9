/** The one copy of a file whose server ignores Range. It can be read while it arrives. */
import { cannotRead } from "../../bundle/input_error.ts";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { GrowingBytes } from "./growing_bytes.ts";
import type { HttpClient, Reply } from "./http_client.ts";
import { Backoff, PassingFault, type RetryOptions } from "./retry.ts";

/** How to download a whole file. */
export interface DownloadOptions extends RetryOptions {
  /** The largest file that is held in memory. */
  maxWholeBytes: number;
}

/** What is known of a file's size. Its owner fills it in as it learns. */
export interface Extent {
  /** As the server gave it when the file was opened. */
  stated?: number;
  /** The stated size, or failing that, the one in the bundle's header. */
  size?: number;
}

interface Waiting extends PromiseWithResolvers<Uint8Array> {
  offset: number;
  length: number;
}

/** Throws if a reply is from a file of another size. */
export function checkSize(name: string, { stated }: Extent, { size }: Reply): void {
  if (stated !== undefined && size !== undefined && size !== stated) throw new SourceChanged(name);
}

/** After a drop it starts again, and what it holds must come again, so versions never mix. */
export class WholeDownload {
  readonly #held = new GrowingBytes();
  readonly #waiting = new Set<Waiting>();
  #isRunning = false;
  #changed?: SourceChanged;
  /** Where the last body ended that was too short. */
  #shortEnd?: number;

  /** Takes over `reply`. `known` are the file's first bytes, if they came earlier by a range. */
  constructor(
    private readonly client: HttpClient,
    private readonly extent: Extent,
    private readonly options: DownloadOptions,
    reply: Reply,
    known: Uint8Array,
  ) {
    this.#held.append(known);
    this.#run(reply);
  }

  /** Resolves as soon as the range has arrived. Starts a download again that was given up. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    if (this.#changed) throw this.#changed;
    if (offset + length <= this.#held.length) return this.#held.copy(offset, length);
    this.#checkRoom(offset + length);
    const read = { offset, length, ...Promise.withResolvers<Uint8Array>() };
    this.#waiting.add(read);
    if (!this.#isRunning) this.#run();
    return await read.promise;
  }

  async #run(first?: Reply): Promise<void> {
    this.#isRunning = true;
    const backoff = new Backoff(this.client.name, this.options, this.client.signal);
    try {
      for (;; first = undefined) {
        try {
          using reply = first ?? await this.client.get();
          return await this.#take(reply, backoff);
        } catch (error) {
          await backoff.after(error);
        }
      }
    } catch (error) {
      if (error instanceof SourceChanged) this.#changed = error;
      for (const { reject } of this.#waiting) reject(error);
      this.#waiting.clear();
    } finally {
      this.#isRunning = false;
    }
  }

  async #take(reply: Reply, backoff: Backoff): Promise<void> {
    const { client: { name }, extent } = this;
    checkSize(name, extent, reply);
    let at = 0;
    for await (const chunk of reply.body) {
      this.#checkRoom(extent.size ?? at);
      if (!this.#held.agrees(at, chunk)) throw new SourceChanged(name);
      const fresh = chunk.subarray(this.#held.length - at);
      at += chunk.length;
      if (fresh.length > 0) {
        this.#held.append(fresh);
        this.#serve();
        backoff.reset();
      }
      if (at >= (extent.size ?? Infinity)) return;
    }
    if (at >= (extent.size ?? Infinity)) return;

    // Without a length, a drop looks like the end. Two at the same byte are the end.
    const isEnd = this.#shortEnd === at;
    this.#shortEnd = at;
    if (!isEnd) throw new PassingFault("the connection was dropped");
    if (extent.stated !== undefined) throw new SourceChanged(name);
    throw cannotRead(name, at === 0 ? "it is empty" : `it is cut off after ${at} bytes`);
  }

  #serve(): void {
    for (const read of this.#waiting) {
      if (read.offset + read.length > this.#held.length) continue;
      this.#waiting.delete(read);
      read.resolve(this.#held.copy(read.offset, read.length));
    }
  }

  #checkRoom(bytes: number): void {
    const { maxWholeBytes } = this.options;
    if (bytes <= maxWholeBytes) return;
    throw cannotRead(
      this.client.name,
      `the server ignores Range requests, and the file is above the ${maxWholeBytes} bytes ` +
        "that are held in memory",
    );
  }
}
