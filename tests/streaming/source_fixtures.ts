/** Files and options for the tests of byte sources. */
import assert from "node:assert/strict";
import type { ByteSource } from "../../bundle/byte_source.ts";
import { type HttpOptions, HttpSource } from "../../runtime/sources/http_source.ts";
import type { TestServer } from "./server.ts";

/** Small sizes and short pauses. Silence is left long, so that a busy machine fails no test. */
export const QUICK: Partial<HttpOptions> = {
  headBytes: 1000,
  maxGapBytes: 100,
  maxMergedBytes: 5000,
  tries: 3,
  firstDelayMs: 1,
};

export function openQuickly(
  server: TestServer,
  options: Partial<HttpOptions> = {},
): Promise<HttpSource> {
  return HttpSource.open(server.url, { ...QUICK, ...options });
}

/** Makes the reads in one tick, and holds each against `file`. */
export async function assertReads(
  source: ByteSource,
  file: Uint8Array,
  ...ranges: [offset: number, length: number][]
): Promise<void> {
  const parts = await Promise.all(ranges.map((range) => source.read(...range)));
  assert.deepEqual(parts, ranges.map(([offset, length]) => file.slice(offset, offset + length)));
}
