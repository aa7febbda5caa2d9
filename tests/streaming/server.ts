/** A static HTTP server on loopback, over raw TCP so that it can misbehave as real ones do. */
import { STATUS_CODES } from "node:http";
import { gzipSync } from "node:zlib";

/** A request that has arrived. */
export interface Request {
  /** With its query. */
  path: string;
  /** The first and last byte asked for. */
  range?: [first: number, last: number];
  headers: Headers;
  /** Its place in the log. */
  index: number;
  /** Requests that share a connection share this number. */
  connection: number;
}

/** How to answer one request. With no field set, it is answered properly. */
export interface Quirks {
  /** Sends nothing until this resolves. `NEVER` makes a silent server. */
  wait?: Promise<unknown>;
  /** Closes the connection without an answer. */
  hangUp?: boolean;
  /** Answers with this status and no body. */
  status?: number;
  /** Answers 200 with the whole file. */
  ignoreRange?: boolean;
  /** Sends this range, whatever was asked for. */
  range?: [first: number, last: number];
  /** Sends at most this much of a range, and says so. */
  maxBytes?: number;
  /** Compresses the body, although the client asked for it plain. */
  gzip?: boolean;
  /** Added to the answer's own. `null` leaves one out; without Content-Length, closing ends it. */
  headers?: Record<string, string | null>;
  /** Closes the connection after this much of the body. */
  dropAfter?: number;
  /** Stops after this much of the body, until `until` resolves. Default: for ever. */
  stall?: { after: number; until?: Promise<unknown> };
  /** Sends the body in pieces, with a pause before each. */
  trickle?: { bytes: number; everyMs: number };
  /** Follows the body with zeros for as long as the client reads. */
  endless?: boolean;
}

/** For `Quirks.wait`. */
export const NEVER = new Promise<never>(() => {});

/** Serves `bytes` at every path. Disposing of it ends every connection. */
export class TestServer implements AsyncDisposable {
  readonly requests: Request[] = [];
  /** Bytes of bodies that have been written. */
  sentBytes = 0;
  /** For every request, or chosen for each. */
  quirks: Quirks | ((request: Request) => Quirks | undefined | false);
  #bytes: Uint8Array;
  #version = 0;
  readonly #listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  readonly #closing = Promise.withResolvers<void>();
  readonly #connections = new Set<Deno.Conn>();
  readonly #tasks: Promise<void>[] = [];
  #onRequest = Promise.withResolvers<void>();
  #isClosed = false;
  readonly url = `http://127.0.0.1:${this.#listener.addr.port}/a.tess`;

  constructor(bytes: Uint8Array, quirks: TestServer["quirks"] = {}) {
    this.#bytes = bytes;
    this.quirks = quirks;
    this.#tasks.push(this.#accept());
  }

  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** Replaces the file, and its ETag. Answers under way go on with the old one. */
  set bytes(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#version++;
  }

  /** Each request's range as `first-last`, or `all`. */
  get ranges(): string[] {
    return this.requests.map(({ range }) => range?.join("-") ?? "all");
  }

  /** Resolves once there have been `count` requests. */
  async received(count: number): Promise<void> {
    while (this.requests.length < count) await this.#onRequest.promise;
  }

  async #accept(): Promise<void> {
    for await (const connection of this.#listener) {
      connection.setNoDelay();
      this.#connections.add(connection);
      this.#tasks.push(this.#serve(connection, this.#tasks.length));
    }
  }

  async #serve(connection: Deno.Conn, number: number): Promise<void> {
    try {
      while (!this.#isClosed) {
        const head = await readHead(connection);
        if (!head) break;
        const request = { ...parseHead(head), index: this.requests.length, connection: number };
        this.requests.push(request);
        this.#onRequest.resolve();
        this.#onRequest = Promise.withResolvers();
        const quirks = typeof this.quirks === "function" ? this.quirks(request) : this.quirks;
        if (!await this.#answer(connection, request, quirks || {})) break;
      }
    } catch (error) {
      const { BadResource, BrokenPipe, ConnectionReset, Interrupted } = Deno.errors;
      const partings = [BadResource, BrokenPipe, ConnectionReset, Interrupted];
      if (!partings.some((kind) => error instanceof kind)) throw error;
    } finally {
      if (this.#connections.delete(connection)) connection.close();
    }
  }

  /** Whether the connection can be used again. */
  async #answer(connection: Deno.Conn, request: Request, quirks: Quirks): Promise<boolean> {
    const { wait, hangUp, dropAfter = Infinity, stall, trickle, endless } = quirks;
    const pause = (until: Promise<unknown>) => Promise.race([until, this.#closing.promise]);
    if (wait) await pause(wait);
    if (hangUp) return false;

    const { status, body, contentRange } = contentOf(this.#bytes, request, quirks);
    const headers = {
      "Content-Length": String(body.length),
      "Content-Range": contentRange,
      "Content-Encoding": quirks.gzip ? "gzip" : null,
      "ETag": `"${this.#version}"`,
      ...quirks.headers,
    };
    const lines = Object.entries(headers).flatMap(([key, value]) =>
      value ? `${key}: ${value}` : []
    );
    const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...lines, "", ""].join("\r\n");
    await writeAll(connection, new TextEncoder().encode(head));

    const end = Math.min(body.length, dropAfter);
    for (let at = 0; at < end;) {
      if (at === stall?.after) await pause(stall.until ?? NEVER);
      if (trickle) await new Promise((resolve) => setTimeout(resolve, trickle.everyMs));
      const stop = stall && at < stall.after ? stall.after : end;
      const piece = body.subarray(at, Math.min(end, stop, at + (trickle?.bytes ?? end)));
      await writeAll(connection, piece);
      at += piece.length;
      this.sentBytes += piece.length;
    }
    while (endless) await writeAll(connection, new Uint8Array(1 << 16));
    return headers["Content-Length"] === String(end);
  }

  /** After it, connections are refused. It may be called early. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#listener.close();
    await this.#tasks[0];
    for (const connection of this.#connections) connection.close();
    this.#connections.clear();
    this.#closing.resolve();
    await Promise.all(this.#tasks);
  }
}

function contentOf(
  file: Uint8Array,
  request: Request,
  { status, ignoreRange, range = request.range, maxBytes = Infinity, gzip }: Quirks,
): { status: number; body: Uint8Array; contentRange?: string } {
  const none = new Uint8Array();
  if (status) return { status, body: none };
  const bytes = gzip ? gzipSync(file) : file;
  if (ignoreRange || !range) return { status: 200, body: bytes };
  const [first, last] = range;
  if (first >= bytes.length) {
    return { status: 416, body: none, contentRange: `bytes */${bytes.length}` };
  }
  const body = bytes.subarray(first, Math.min(last + 1, first + maxBytes));
  const contentRange = `bytes ${first}-${first + body.length - 1}/${bytes.length}`;
  return { status: 206, body, contentRange };
}

/** A request up to its blank line, or nothing if the client has left. */
async function readHead(connection: Deno.Conn): Promise<string | undefined> {
  const buffer = new Uint8Array(4096);
  let head = "";
  while (!head.endsWith("\r\n\r\n")) {
    const count = await connection.read(buffer);
    if (count === null) return undefined;
    head += new TextDecoder().decode(buffer.subarray(0, count));
  }
  return head;
}

function parseHead(head: string): Pick<Request, "path" | "range" | "headers"> {
  const [first, ...lines] = head.trimEnd().split("\r\n");
  const headers = new Headers(lines.map((line) => line.split(/: (.*)/, 2)));
  const span = /^bytes=(\d+)-(\d+)$/.exec(headers.get("Range") ?? "");
  const range: Request["range"] = span ? [Number(span[1]), Number(span[2])] : undefined;
  return { path: first.split(" ")[1], range, headers };
}

async function writeAll(connection: Deno.Conn, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
}
