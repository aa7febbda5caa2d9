import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { bakeMesh } from "../../bake/bake.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { MalformedPage } from "../../bundle/byte_stream.ts";
import { decodeCoefficients, encodeCoefficients } from "../../bundle/coefficients.ts";
import { decodeGeometry } from "../../bundle/geometry/decode.ts";
import { encodeGeometry } from "../../bundle/geometry/encode.ts";
import type { GeometryPage, Header } from "../../bundle/header.ts";
import { GRID_REACH, type Level, outlineLength, SOURCE_FACTOR } from "../../bundle/level.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import { baseOf, type Leveled, leveled } from "../levels/pipeline.ts";
import { BASES, hostileShape, SPOILERS } from "../patching/hostile_shapes.ts";
import {
  cube,
  joined,
  lathe,
  meshOf,
  moebius,
  rock,
  type Shape,
  sheet,
  spoiled,
  terrain,
  torus,
} from "../shapes.ts";

const TRIANGLE: Shape = { points: [[0, 0, 0], [2, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]] };
const can = lathe(90, [[0, 0], [1, 0], [1, 9], [0, 9]]);
const ROCK = await leveled(meshOf(rock(10)), 20);

/** One level of a run of patches, with its bytes and a way to read any bytes as that page. */
function pageOf(built: Leveled, level: number, first = 0, count = built.levels.length) {
  const { factors, layout } = built.store, base = baseOf(built);
  const header = { layout, levels: factors.map((factor) => ({ factor })) } as Header;
  const row = { level, first, count, vertices: 0, sourceTriangles: 0 } as GeometryPage;
  const levels = new Map<number, Level>();
  built.levels.slice(first, first + count).forEach(({ [level]: own }, i) => {
    if (!own) return;
    levels.set(first + i, own);
    row.vertices += own.uvs.length / 2;
    if (own.factor === SOURCE_FACTOR) row.sourceTriangles += own.indices.length / 3;
  });
  const read = (bytes: Uint8Array, changes = {}) =>
    decodeGeometry(bytes, { ...row, ...changes }, header, base);
  return { row, levels, read, encode: () => encodeGeometry(levels, base) };
}

/** All of a level but the order of a source's triangles and inner vertices. */
function contentsOf(level: Level): unknown {
  const { uvs, positions, indices, sideSegments } = level, outline = outlineLength(level);
  const kept = level.factor === SOURCE_FACTOR ? outline : Infinity;
  const vertices = Array.from(
    { length: uvs.length / 2 },
    (_, v) =>
      `${v < kept && v} ${uvs.subarray(2 * v, 2 * v + 2)} ${positions.subarray(3 * v, 3 * v + 3)}`,
  );
  const triangles = Array.from({ length: indices.length / 3 }, (_, t) => {
    const [a, b, c] = [0, 1, 2].map((k) => vertices[indices[3 * t + k]]);
    return [`${[a, b, c]}`, `${[b, c, a]}`, `${[c, a, b]}`].sort()[0];
  });
  return [level.factor, [...sideSegments], vertices.sort(), triangles.sort(), [
    ...level.outlineNormals,
  ]];
}

function assertRoundTrips(built: Leveled, first?: number, count?: number): void {
  for (const level of built.store.factors.keys()) {
    const { levels, encode, read } = pageOf(built, level, first, count);
    const all = (byPatch: Map<number, Level>) =>
      [...byPatch].map(([p, own]) => [p, contentsOf(own)]);
    const before = all(levels);
    assert.deepEqual(all(read(encode())), before);
  }
}

/** Cut short, or with a few bytes changed. */
function mutated(bytes: Uint8Array, chance: Chance): Uint8Array {
  const pick = (count: number): number => Math.floor(chance.between(0, count));
  const copy = bytes.slice(0, pick(8) === 0 ? pick(bytes.length) : bytes.length);
  for (let left = 1 + pick(3); left > 0; left--) copy[pick(copy.length)] ^= 1 + pick(255);
  return copy;
}

Deno.test("decodeGeometry undoes encodeGeometry, for all patches or a run of them", async () => {
  const odd = joined(moebius(30, 5), can, spoiled(sheet(9), 0.2, () => []));
  for (
    const built of [
      ROCK,
      await leveled(meshOf(rock(16)), 12, { quality: "draft" }),
      await leveled(meshOf(rock(10)), 20, { simplifier: "qem", refit: false }),
      await leveled(meshOf(torus(24, 10)), 20, { layout: "paper" }),
      await leveled(meshOf(odd), 150),
      await leveled(meshOf(cube(8)), 12),
      await leveled(meshOf(cube(2)), 48),
      await leveled(terrain(33), 16),
    ]
  ) {
    assertRoundTrips(built);
    assertRoundTrips(built, 5, 7);
  }
});

Deno.test("decodeGeometry undoes encodeGeometry for seeded hostile meshes", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(BASES)),
    fc.integer({ min: 2, max: 7 }),
    fc.shuffledSubarray(Object.keys(SPOILERS), { maxLength: 3 }),
    fc.nat(),
    fc.integer({ min: 1, max: 60 }),
    async (base, size, spoilers, seed, patches) => {
      const mesh = meshOf(joined(hostileShape(base, size, spoilers, seed), TRIANGLE));
      assertRoundTrips(await leveled(mesh, patches, { quality: "draft" }));
    },
  );
  await fc.assert(property, { seed: 2018, numRuns: 40 });
});

Deno.test("decodeGeometry gives no more than the page's row says", () => {
  const { row, encode, read } = pageOf(ROCK, ROCK.store.factors.length - 1), bytes = encode();
  for (const key of ["vertices", "sourceTriangles"] as const) {
    assert.throws(() => read(bytes, { [key]: row[key] - 1 }), MalformedPage);
  }
});

Deno.test("decodeGeometry meets damage with MalformedPage, or with levels that are in range", () => {
  const chance = new Chance(7);
  let refused = 0;
  for (const index of ROCK.store.factors.keys()) {
    const { encode, read } = pageOf(ROCK, index, 0, 8), bytes = encode();
    for (let i = 0; i < 400; i++) {
      let levels: Level[] = [];
      try {
        levels = [...read(mutated(bytes, chance)).values()];
      } catch (error) {
        if (!(error instanceof MalformedPage)) throw error;
        refused++;
      }
      for (const { uvs, positions, indices } of levels) {
        assert.ok(indices.every((vertex) => 2 * vertex < uvs.length));
        assert.ok(positions.every((x) => x >= -GRID_REACH && x < GRID_REACH));
        assert.ok(uvs.every((u, at) => at % 2 === 1 || u + uvs[at + 1] <= PATCH_UNIT));
      }
    }
  }
  assert.ok(refused > 300 * ROCK.store.factors.length, `${refused}`);
});

Deno.test("decodeCoefficients meets damage, or a wrong count, with MalformedPage", () => {
  const records = ROCK.errors.flatMap(({ levels }) => levels.map((level) => level.coefficients));
  const bytes = encodeCoefficients(records), chance = new Chance(8);
  assert.deepEqual(decodeCoefficients(bytes, records.length), records);
  for (const count of [0, records.length - 1, records.length + 1]) {
    assert.throws(() => decodeCoefficients(bytes, count), MalformedPage);
  }
  for (let i = 0; i < 500; i++) {
    try {
      assert.equal(
        decodeCoefficients(mutated(bytes, chance), records.length).length,
        records.length,
      );
    } catch (error) {
      if (!(error instanceof MalformedPage)) throw error;
    }
  }
});

const SCORPION = fileURLToPath(new URL("../../../shared/data/dense/scorpion.obj", import.meta.url));

Deno.test("bakeMesh stores all levels of a real scan in 4.7 bytes a source triangle", {
  ignore: !existsSync(SCORPION),
}, async () => {
  const file = await bakeMesh(await loadMesh({ source: SCORPION }), "scorpion", {});
  const { pages, sourceTriangles } = (await Bundle.open(memorySource("scorpion", file))).header;
  const bytes = pages.reduce((sum, page) => sum + (page.kind === "map" ? 0 : page.storedBytes), 0);
  assert.ok(bytes <= 4.7 * sourceTriangles, `${bytes / sourceTriangles} bytes`);
});
