/** Single requests to one URL, and what their answers mean (RFC 9110, sections 14 and 15). */
import { cannotRead } from "../../bundle/input_error.ts";
import { closedError, withoutPassword } from "./failures.ts";
import { PassingFault } from "./retry.ts";

/** An answer whose body has not been read. Disposing of it ends its request. */
export interface Reply extends Disposable {
  /** `part`: a range. `whole`: all of the file. `beyond`: the file ends before the range. */
  kind: "part" | "whole" | "beyond";
  /** Where in the file the body starts. */
  start: number;
  /** The file's size, if the server says so and the browser lets it be seen. */
  size?: number;
  etag?: string;
  /** Throws a `PassingFault` if the connection drops or falls silent. */
  body: AsyncIterable<Uint8Array>;
}

/** The bytes from `start`, up to but without `end`. */
export interface Span {
  start: number;
  end: number;
}

type Meaning = Pick<Reply, "kind" | "start" | "size">;

/** Fetches from one URL. Faults that are worth another try are thrown as `PassingFault`. */
export class HttpClient {
  /** The URL, fit for messages. */
  readonly name: string;
  fetchedBytes = 0;
  readonly #url: string;
  readonly #silenceMs: number;
  readonly #lifetime = new AbortController();

  constructor(url: string, silenceMs: number) {
    this.name = withoutPassword(url);
    this.#url = url;
    this.#silenceMs = silenceMs;
    if (!URL.canParse(url, globalThis.location?.href)) {
      throw cannotRead(this.name, "it is not a valid URL");
    }
  }

  /** Aborted, with the error to give, once the client is closed. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /** Ends every request. */
  close(): void {
    this.#lifetime.abort(closedError(this.name));
  }

  /** Asks for a span, or for the whole file. */
  async get(span?: Span): Promise<Reply> {
    this.signal.throwIfAborted();
    const watch = new Watchdog(this.#silenceMs, this.signal);
    try {
      const response = await fetch(this.#url, {
        // One plain range is the only such header that needs no CORS preflight.
        headers: span ? { Range: `bytes=${span.start}-${span.end - 1}` } : {},
        // A browser's cache would hide a new version, or repeat a damaged page.
        cache: "no-store",
        signal: watch.signal,
      }).catch((error) => {
        throw this.#faultOf(error, watch, "the connection failed");
      });
      watch.feed();
      if (span && response.ok && isEncoded(response)) {
        // Ranges count encoded bytes, and Deno decodes only what was asked for without one.
        watch.stop();
        return await this.get();
      }
      return {
        ...this.#meaningOf(response, span),
        etag: response.headers.get("ETag") ?? undefined,
        body: this.#chunksOf(response, watch),
        [Symbol.dispose]: () => watch.stop(),
      };
    } catch (error) {
      watch.stop();
      throw error;
    }
  }

  #meaningOf(response: Response, span?: Span): Meaning {
    const { status, statusText, headers } = response;
    if (status === 200) return { kind: "whole", start: 0, size: lengthOf(response) };
    if (span && status === 206) return meaningOfPart(headers.get("Content-Range"), span);
    if (span && status === 416) {
      const size = wholeNumber(headers.get("Content-Range")?.split("/")[1]);
      return { kind: "beyond", start: span.start, size };
    }
    const cause = `the server answers ${status} ${statusText}`.trim();
    if (status < 500 && status !== 408 && status !== 429) throw cannotRead(this.name, cause);
    const waitMs = retryAfterMs(headers.get("Retry-After"));
    const plea = waitMs > 0 ? `, and asks for a wait of ${Math.ceil(waitMs / 1000)} s` : "";
    throw new PassingFault(cause + plea, waitMs);
  }

  async *#chunksOf({ body }: Response, watch: Watchdog): AsyncGenerator<Uint8Array> {
    // Safari cannot iterate over a stream.
    const reader = body?.getReader();
    while (reader) {
      const { done, value } = await reader.read().catch((error) => {
        throw this.#faultOf(error, watch, "the connection was dropped");
      });
      if (done) return;
      watch.feed();
      this.fetchedBytes += value.length;
      yield value;
    }
  }

  /** The platform's own words are not repeated, as they may hold the URL with its password. */
  #faultOf(error: Error, { signal }: Watchdog, otherwise: string): unknown {
    if (signal.aborted) return signal.reason;
    const words = `${error.message} ${(error.cause as Error)?.message}`.replace(/\w+:\/\/\S+/g, "");
    const known = KNOWN_FAULTS.find(({ sign }) => sign.test(words));
    if (known?.isFinal) return cannotRead(this.name, known.cause);
    return new PassingFault(known?.cause ?? otherwise);
  }
}

/** As Deno words them. A browser tells no fault from another. */
const KNOWN_FAULTS = [
  { sign: /number of redirects/i, cause: "it redirects without end", isFinal: true },
  { sign: /certificate/i, cause: "the server's certificate is not trusted", isFinal: true },
  { sign: /requires net access/i, cause: "network access is not allowed", isFinal: true },
  { sign: /refused/i, cause: "the connection was refused" },
  { sign: /dns error/i, cause: "its host was not found" },
  { sign: /connection (closed|reset)/i, cause: "the connection was dropped" },
];

/** Aborts a request that falls silent, or whose client is closed. */
class Watchdog {
  readonly #request = new AbortController();
  readonly signal = this.#request.signal;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly silenceMs: number, client: AbortSignal) {
    client.addEventListener("abort", () => this.stop(client.reason), { signal: this.signal });
    this.feed();
  }

  feed(): void {
    clearTimeout(this.#timer);
    if (this.signal.aborted) return;
    this.#timer = setTimeout(() => {
      this.stop(new PassingFault(`the server sent nothing for ${this.silenceMs / 1000} s`));
    }, this.silenceMs);
  }

  stop(reason?: unknown): void {
    clearTimeout(this.#timer);
    this.#request.abort(reason);
  }
}

function meaningOfPart(contentRange: string | null, asked: Span): Meaning {
  // Across origins it is hidden unless the server exposes it.
  if (contentRange === null) return { kind: "part", start: asked.start };
  const [start, last, size] = (/^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i.exec(contentRange) ?? [])
    .slice(1).map(wholeNumber);
  if (start === undefined || last === undefined || start > asked.start || last < asked.start) {
    throw new PassingFault(
      `the server sends "${contentRange}" when asked for bytes ${asked.start}-${asked.end - 1}`,
    );
  }
  const isWhole = start === 0 && last + 1 === size && size > asked.end - asked.start;
  return { kind: isWhole ? "whole" : "part", start, size };
}

function isEncoded({ headers }: Response): boolean {
  return (headers.get("Content-Encoding") ?? "identity").toLowerCase() !== "identity";
}

/** Content-Length counts encoded bytes, and across origins an encoding may be hidden. */
function lengthOf(response: Response): number | undefined {
  if (isEncoded(response) || response.type === "cors") return undefined;
  return wholeNumber(response.headers.get("Content-Length"));
}

/** It is a number of seconds, or a date. */
function retryAfterMs(header: string | null): number {
  const seconds = wholeNumber(header);
  return seconds === undefined ? (Date.parse(header ?? "") - Date.now() || 0) : 1000 * seconds;
}

function wholeNumber(text?: string | null): number | undefined {
  return text && /^\d+$/.test(text) ? Number(text) : undefined;
}
