/** Exact ranges of one version of a file, whatever its server makes of the requests. */
import { cannotRead } from "../../bundle/input_error.ts";
import { SourceChanged } from "../../bundle/byte_source.ts";
import { PREAMBLE_BYTES } from "../../bundle/container.ts";
import { declaredSize } from "./declared_size.ts";
import { GrowingBytes } from "./growing_bytes.ts";
import type { HttpClient, Reply, Span } from "./http_client.ts";
import { Backoff, PassingFault } from "./retry.ts";
import { checkSize, type DownloadOptions, type Extent, WholeDownload } from "./whole_download.ts";

/** What one range's fate means for the others. */
export interface RemoteEvents {
  /** The server has sent the whole file, so all reads are now served from that. */
  onWhole(download: WholeDownload): void;
  /** A range has failed in a way that any other would too. */
  onOutage(error: unknown): void;
}

/** A file on a server. It must be opened before it is read. */
export class RemoteFile {
  /** The first bytes, as they were at opening. */
  head: Uint8Array = new Uint8Array();
  /** Set once the server has ignored a range. */
  whole?: WholeDownload;
  readonly #extent: Extent = {};

  constructor(
    private readonly client: HttpClient,
    private readonly options: DownloadOptions,
    private readonly events: RemoteEvents,
  ) {}

  /** Asks for the first `headBytes`, and gives the file's size. */
  async open(headBytes: number): Promise<number> {
    const backoff = this.#backoff();
    for (;;) {
      try {
        await this.#fetchHead({ start: 0, end: headBytes });
        break;
      } catch (error) {
        await backoff.after(error);
      }
    }
    return this.#extent.size ??= await declaredSize((length) => this.#firstBytes(length));
  }

  /** Asks the server, and after a drop or a short answer asks for the rest. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    const { bytes, mayBeMixed } = await this.#fetch(offset, length);
    if (mayBeMixed) await this.#checkUnchanged();
    return bytes;
  }

  async #fetchHead(span: Span): Promise<void> {
    const reply = await this.client.get(span);
    const size = reply.kind === "beyond" ? 0 : reply.size;
    this.#extent.size = this.#extent.stated = size;
    if (reply.kind === "whole") return this.#adopt(reply);
    using _ = reply;
    if (reply.kind === "beyond") {
      if (!reply.size) return;
      throw cannotRead(this.client.name, "the server answers 416 to a range that is in the file");
    }
    const head = new GrowingBytes();
    await takeSpan(reply, { start: 0, end: Math.min(span.end, size ?? Infinity) }, head);
    this.head = head.copy();
  }

  async #firstBytes(length: number): Promise<Uint8Array> {
    if (this.whole) return await this.whole.read(0, length);
    if (length > this.head.length) {
      const head = new GrowingBytes();
      head.append(this.head);
      head.append(await this.read(head.length, length - head.length));
      this.head = head.copy();
    }
    return this.head.subarray(0, length);
  }

  async #fetch(
    offset: number,
    length: number,
  ): Promise<{ bytes: Uint8Array; mayBeMixed: boolean }> {
    const got = new GrowingBytes();
    const etags: (string | undefined)[] = [];
    const backoff = this.#backoff();
    let fetchedAtFault = 0;
    while (got.length < length) {
      if (this.whole) return { bytes: await this.whole.read(offset, length), mayBeMixed: false };
      const span = { start: offset + got.length, end: offset + length };
      try {
        const reply = await this.client.get(span);
        if (reply.kind === "whole") {
          this.#adopt(reply);
          continue;
        }
        using _ = reply;
        checkSize(this.client.name, this.#extent, reply);
        if (reply.kind === "beyond") throw await this.#shortfall(span.start);
        etags.push(reply.etag);
        await takeSpan(reply, span, got, () => backoff.reset());
      } catch (fault) {
        if (backoff.failures === 0) fetchedAtFault = this.client.fetchedBytes;
        await backoff.after(fault).catch((error) => {
          // If other ranges came through meanwhile, the fault is this one's alone.
          const isAlone = fault instanceof PassingFault &&
            this.client.fetchedBytes > fetchedAtFault;
          if (!isAlone) this.events.onOutage(error);
          throw error;
        });
      }
    }
    const mayBeMixed = etags.slice(1).some((etag) => etag === undefined || etag !== etags[0]);
    return { bytes: got.copy(), mayBeMixed };
  }

  /** Of several whole answers that were asked for at once, only the first is downloaded. */
  #adopt(reply: Reply): void {
    if (this.whole) return reply[Symbol.dispose]();
    this.whole = new WholeDownload(this.client, this.#extent, this.options, reply, this.head);
    this.events.onWhole(this.whole);
  }

  /** ETags differ between a CDN's nodes. The preamble's checksum covers every page's. */
  async #checkUnchanged(): Promise<void> {
    const before = this.head.subarray(0, PREAMBLE_BYTES);
    const { bytes: now } = await this.#fetch(0, before.length);
    if (now.some((byte, i) => byte !== before[i])) throw new SourceChanged(this.client.name);
  }

  /** Where the server never gave a size, the file may have been this short all along. */
  async #shortfall(offset: number): Promise<Error> {
    const { name } = this.client;
    if (this.#extent.stated !== undefined || offset < this.head.length) {
      return new SourceChanged(name);
    }
    await this.#checkUnchanged();
    return cannotRead(name, `it is cut off before byte ${offset}`);
  }

  #backoff(): Backoff {
    return new Backoff(this.client.name, this.options, this.client.signal);
  }
}

/** Appends what a reply has of `span`, which is at least a byte. It reads no further. */
async function takeSpan(
  reply: Reply,
  { start, end }: Span,
  into: GrowingBytes,
  onProgress?: () => void,
): Promise<void> {
  let at = reply.start;
  for await (const chunk of reply.body) {
    into.append(chunk.subarray(Math.max(0, start - at), end - at));
    at += chunk.length;
    if (at > start) onProgress?.();
    if (at >= end) return;
  }
  if (at <= start) throw new PassingFault("the server sends none of the bytes asked for");
}
