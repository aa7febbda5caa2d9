import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MergedReads } from "../../runtime/sources/merge_reads.ts";
import { noise } from "../noise.ts";

const FILE = noise(2000);
const OPTIONS = { maxGapBytes: 10, maxMergedBytes: 100, maxInFlight: 2 };

/** Makes the reads in one tick, checks their bytes, and gives the ranges that were fetched. */
async function fetchesFor(...ranges: [number, number][]): Promise<[number, number][]> {
  const fetches: [number, number][] = [];
  let inFlight = 0;
  const queue = new MergedReads(async (offset, length) => {
    fetches.push([offset, length]);
    assert.ok(++inFlight <= OPTIONS.maxInFlight);
    const bytes = await Promise.resolve(FILE.slice(offset, offset + length));
    inFlight--;
    return bytes;
  }, OPTIONS);
  const parts = await Promise.all(ranges.map((range) => queue.read(...range)));
  assert.deepEqual(parts, ranges.map(([offset, length]) => FILE.slice(offset, offset + length)));
  return fetches;
}

Deno.test("MergedReads joins near reads on both sides, and keeps the order asked", async () => {
  assert.deepEqual(
    await fetchesFor([500, 10], [0, 10], [520, 10], [485, 10], [541, 10], [505, 10]),
    [[485, 45], [0, 10], [541, 10]],
  );
});

Deno.test("MergedReads stops joining at its size, and splits no read", async () => {
  assert.deepEqual(
    await fetchesFor([0, 50], [50, 50], [100, 50], [150, 300]),
    [[0, 100], [100, 50], [150, 300]],
  );
});

Deno.test("MergedReads gives any reads their own bytes", async () => {
  const range = fc.tuple(fc.nat(1000), fc.nat(150));
  await fc.assert(fc.asyncProperty(fc.array(range, { maxLength: 40 }), async (ranges) => {
    assert.ok((await fetchesFor(...ranges)).length <= ranges.length);
  }));
});
