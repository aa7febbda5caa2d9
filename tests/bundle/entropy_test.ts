import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { MalformedPage } from "../../bundle/byte_stream.ts";
import { Numbers, Series } from "../../bundle/entropy/numbers.ts";
import {
  type Coder,
  evenOdds,
  RangeReader,
  RangeWriter,
} from "../../bundle/entropy/range_coder.ts";

/** Writes what `walk` codes and reads it back. Returns the bytes. */
function roundTrip(
  walk: (coder: Coder, known: number[]) => number[],
  values: number[],
): Uint8Array {
  const writer = new RangeWriter();
  assert.deepEqual(walk(writer, values), values);
  const bytes = writer.finish(), reader = new RangeReader(bytes);
  assert.deepEqual(walk(reader, values.map(() => 0)), values);
  reader.finish();
  return bytes;
}

Deno.test("RangeWriter stores even bits as they are, the highest first", () => {
  const bytes = roundTrip((coder, known) => known.map((byte) => coder.bits(8, byte)), [
    1,
    128,
    255,
  ]);
  assert.deepEqual([...bytes], [1, 128, 255, 0, 0, 0]);
});

Deno.test("RangeWriter comes within 3% of the entropy of a biased coin", () => {
  const chance = new Chance(1), count = 40_000;
  const tosses = Array.from({ length: count }, () => Number(chance.between(0, 1) < 0.1));
  const bytes = roundTrip((coder, known) => {
    const odds = evenOdds(1);
    return known.map((toss) => Number(coder.bit(odds, 0, toss === 1)));
  }, tosses);
  const entropy = -count * (0.1 * Math.log2(0.1) + 0.9 * Math.log2(0.9)) / 8;
  assert.ok(Math.abs(bytes.length / entropy - 1) < 0.03, `${bytes.length} of ${entropy}`);
});

Deno.test("RangeReader refuses a page that is too short, too long or uneven", () => {
  const read = (...bytes: number[]) => () => new RangeReader(Uint8Array.from(bytes)).finish();
  read(0, 0, 0)();
  for (const bad of [read(0, 0), read(0, 0, 0, 0), read(0, 0, 1)]) {
    assert.throws(bad, MalformedPage);
  }
});

Deno.test("Numbers stores any value, however wrong the guess and the spread", () => {
  const wild = [0, 0.49, -7.5, 2 ** 24 - 1, 1 - 2 ** 24, 1e300, -Infinity, NaN];
  const cases = wild.flatMap((guess) =>
    wild.flatMap((spread) =>
      [0, -1, 2 ** 24, -(2 ** 24)].map((value) => ({ value, guess, spread: Math.abs(spread) }))
    )
  );
  roundTrip((coder, known) => {
    const numbers = new Numbers(coder);
    return cases.map(({ guess, spread }, i) => numbers.code(known[i], guess, spread));
  }, cases.map(({ value }) => value));
});

Deno.test("Series learns a spread: misses of up to 500 take under 11 bits", () => {
  const chance = new Chance(2);
  const values = Array.from({ length: 2000 }, () => 9000 + Math.round(chance.between(-500, 500)));
  const bytes = roundTrip((coder, known) => {
    const series = new Series(coder);
    return known.map((value) => series.code(value, 9000));
  }, values);
  assert.ok(8 * bytes.length < 11 * values.length, `${bytes.length} bytes`);
});
