import assert from "node:assert/strict";
import { type Base, decodeBase, encodeBase } from "../../bundle/base_page.ts";
import { ByteReader, ByteWriter, MalformedPage } from "../../bundle/byte_stream.ts";
import {
  COEFFICIENT_BYTES,
  decodeCoefficients,
  encodeCoefficients,
  isotropicCode,
  isotropicError,
} from "../../bundle/coefficients.ts";
import { decodeGeometry } from "../../bundle/geometry/decode.ts";
import { encodeGeometry } from "../../bundle/geometry/encode.ts";
import type { GeometryPage, Header } from "../../bundle/header.ts";
import { GRID_REACH, type Level, outlineLength, SOURCE_FACTOR } from "../../bundle/level.ts";
import { packDirection, unpackDirection } from "../../bundle/octahedral.ts";
import { type Leveled, leveled } from "../levels/pipeline.ts";
import { joined, lathe, meshOf, moebius, rock, sheet, spoiled, torus } from "../shapes.ts";

function baseOf({ surface, levels, errors, store }: Leveled): Base {
  return {
    twins: surface.twins,
    corners: Int32Array.from(levels.flatMap(([{ positions }]) => [...positions.subarray(0, 9)])),
    radii: Uint32Array.from(errors, ({ radius }) => radius),
    levelCounts: store.levelCounts,
    topResolutions: store.levelCounts.map((_, patch) => patch % 5),
  };
}

/** The index codec may start a triangle from any of its corners. */
function canonical(level: Level): Level {
  const indices = level.indices.map((_, i) => {
    const corners = level.indices.subarray(i - i % 3, i - i % 3 + 3);
    return corners[(corners.indexOf(Math.min(...corners)) + i) % 3];
  });
  assert.equal(level.outlineNormals.length, 2 * outlineLength(level));
  return { ...level, indices };
}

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
  const records = [0, 100, 200].map((n) => new Uint8Array(COEFFICIENT_BYTES).map((_, k) => n + k));
  assert.deepEqual([...encodeCoefficients(records).subarray(0, 4)], [0, 100, 200, 1]);
  assert.deepEqual(decodeCoefficients(encodeCoefficients(records)), records);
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

Deno.test("decodeGeometry undoes encodeGeometry, for all patches or a run of them", () => {
  for (const built of BUILT) {
    const { levels, store: { factors, endsInSource } } = built;
    const layout = endsInSource ? "default" : "paper";
    const header = { layout, levels: factors.map((factor) => ({ factor })) } as Header;
    for (const [first, count] of [[0, levels.length], [5, 7]]) {
      for (const level of factors.keys()) {
        const written = new Map<number, Level>();
        const page = { level, first, count, vertices: 0, sourceTriangles: 0 } as GeometryPage;
        for (let patch = first; patch < first + count; patch++) {
          const own = levels[patch][level];
          if (!own) continue;
          written.set(patch, canonical(own));
          page.vertices += own.uvs.length / 2;
          if (own.factor === SOURCE_FACTOR) page.sourceTriangles += own.indices.length / 3;
        }
        const copies = new Map(
          [...written.keys()].map((p) => [p, structuredClone(levels[p][level])]),
        );
        const read = decodeGeometry(
          encodeGeometry(copies, baseOf(built)),
          page,
          header,
          baseOf(built),
        );
        assert.deepEqual(
          new Map([...read].map(([patch, own]) => [patch, canonical(own)])),
          written,
        );
      }
    }
  }
});
