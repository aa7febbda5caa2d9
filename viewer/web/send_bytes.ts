/** A `ByteSource` as an HTTP response, whole or one range of it (RFC 9110, section 14). */
import { type ByteSource, SourceChanged } from "../../bundle/byte_source.ts";
import type { Span } from "../../runtime/sources/http_client.ts";

const CHUNK_BYTES = 1 << 20;

/** `etag` comes with its quotes. */
export async function sendBytes(
  { method, headers: asked }: Request,
  source: ByteSource,
  etag: string,
): Promise<Response> {
  const { size } = source;
  const isSameVersion = (asked.get("If-Range") ?? etag) === etag;
  const range = isSameVersion ? spanOf(asked.get("Range"), size) : undefined;
  const { start, end } = range ?? { start: 0, end: size };
  if (start >= end) {
    return new Response(null, { status: 416, headers: { "Content-Range": `bytes */${size}` } });
  }
  const headers = {
    "Content-Type": "application/octet-stream",
    "Content-Length": String(end - start),
    "Accept-Ranges": "bytes",
    "ETag": etag,
    ...range && { "Content-Range": `bytes ${start}-${end - 1}/${size}` },
  };
  try {
    const body = method === "HEAD" ? null : await bodyOf(source, { start, end });
    return new Response(body, { status: range ? 206 : 200, headers });
  } catch (error) {
    // The page asks again after a 5xx, which is of no use once the bytes are gone.
    return new Response(null, { status: error instanceof SourceChanged ? 410 : 503 });
  }
}

/** Several ranges, or a malformed one, are ignored, as the RFC allows. */
function spanOf(header: string | null, size: number): Span | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? "") ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (last && Number(last) < Number(first)) return;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}

/** The first chunk is read at once, while a failure can still have a status. */
async function bodyOf(source: ByteSource, { start, end }: Span): Promise<BodyInit> {
  const read = (at: number): Promise<Uint8Array> =>
    source.read(at, Math.min(CHUNK_BYTES, end - at));
  const first = await read(start);
  return ReadableStream.from(async function* (): AsyncGenerator<Uint8Array> {
    yield first;
    for (let at = start + CHUNK_BYTES; at < end; at += CHUNK_BYTES) {
      // A body that falls short of its length drops the connection, and the page asks for the rest.
      const chunk = await read(at).catch(() => undefined);
      if (!chunk) return;
      yield chunk;
    }
  }());
}
