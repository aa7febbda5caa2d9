import assert from "node:assert/strict";
import { decodeBase, encodeBase } from "../../bundle/base_page.ts";
import { ByteReader, ByteWriter, MalformedPage } from "../../bundle/byte_stream.ts";
import {
  COEFFICIENT_BYTES,
  decodeCoefficients,
  encodeCoefficients,
  isotropicCode,
  isotropicError,
  OPEN_CONE,
  ROUND_ERROR,
} from "../../bundle/coefficients.ts";
import { GRID_REACH } from "../../bundle/level.ts";
import { packDirection, unpackDirection } from "../../bundle/octahedral.ts";
import { baseOf, leveled } from "../levels/pipeline.ts";
import { joined, lathe, meshOf, moebius, rock, sheet, spoiled, torus } from "../shapes.ts";

const can = lathe(90, [[0, 0], [1, 0], [1, 9], [0, 9]]);
const BUILT = [
  await leveled(meshOf(rock(10)), 20),
  await leveled(meshOf(torus(24, 10)), 20, { layout: "paper" }),
  await leveled(meshOf(joined(moebius(30, 5), can, spoiled(sheet(9), 0.2, () => []))), 150),
];

Deno.test("ByteWriter writes LEB128, zigzagged when signed", () => {
  const out = new ByteWriter();
  out.unsigned(127);
  out.unsigned(300);
  for (const value of [0, -1, 1, -65]) out.signed(value);
  out.block(Uint8Array.of(7, 8));
  assert.deepEqual([...out.bytes], [127, 172, 2, 0, 1, 2, 129, 1, 2, 7, 8]);
});

Deno.test("ByteReader reads back the extremes, past the writer's first buffer", () => {
  const values = Array.from({ length: 900 }, (_, i) => [-(2 ** 31), 2 ** 31 - 1, i][i % 3]);
  const out = new ByteWriter();
  for (const value of values) out.signed(value);
  out.unsigned(2 ** 32 - 1);
  const input = new ByteReader(out.bytes);
  assert.deepEqual(values.map(() => input.signed()), values);
  assert.equal(input.unsigned(), 2 ** 32 - 1);
});

Deno.test("ByteReader refuses what ends early, never ends, or is out of range", () => {
  const reader = (...bytes: number[]) => new ByteReader(Uint8Array.from(bytes));
  assert.throws(() => reader(128).unsigned(), MalformedPage);
  assert.throws(() => reader(3, 1, 2).block(), MalformedPage);
  assert.throws(() => reader(128, 128, 128, 128, 128, 1).unsigned(), /has no end/);
  assert.throws(() => reader(9).within(1, 8, "a count"), /a count is 9, outside 1 to 8/);
});

Deno.test("isotropicCode rounds up, by little, and fits two bytes", () => {
  assert.equal(isotropicCode(0), 0);
  for (let error = 0.02; error < 8 * GRID_REACH; error *= 1.003) {
    const code = isotropicCode(error);
    assert.ok(
      code < 2 ** 16 && isotropicError(code) >= error && isotropicError(code) < 1.02 * error,
    );
  }
});

Deno.test("decodeCoefficients undoes encodeCoefficients", () => {
  const records = [0, 100, 243].map((n) => new Uint8Array(COEFFICIENT_BYTES).map((_, k) => n + k));
  records.push(Uint8Array.of(255, 255, ...ROUND_ERROR, ...OPEN_CONE));
  assert.deepEqual(decodeCoefficients(encodeCoefficients(records), 4), records);
  assert.deepEqual(decodeCoefficients(encodeCoefficients([]), 0), []);
});

Deno.test("packDirection keeps the axes exactly, and any direction to a degree", () => {
  for (const axis of [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]) {
    const [x, y, z] = axis;
    assert.deepEqual(unpackDirection(packDirection(5 * x, 5 * y, 5 * z)).map((v) => v + 0), axis);
  }
  for (const point of rock(12).points) {
    const [x, y, z] = point, [a, b, c] = unpackDirection(packDirection(x, y, z));
    assert.ok((a * x + b * y + c * z) / Math.hypot(x, y, z) > Math.cos(Math.PI / 180));
  }
});

Deno.test("decodeBase undoes encodeBase", () => {
  for (const built of BUILT) {
    const base = baseOf(built);
    assert.deepEqual(
      decodeBase(encodeBase(base), built.levels.length, built.store.factors.length),
      base,
    );
  }
});
