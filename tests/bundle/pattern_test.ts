import assert from "node:assert/strict";
import {
  apexStep,
  MAX_FACTOR,
  PATCH_UNIT,
  patternOf,
  ringRow,
  sideT,
  sideUv,
  stepT,
  stitchSide,
  triangleCount,
} from "../../bundle/pattern.ts";
import { assertTiles } from "../shapes.ts";

const FACTORS = [1, 2, 3, 4, 5, 6, 7, 8, 22, 45, 46, 90, MAX_FACTOR];

const FACTOR_4_SIDE = [
  [100, 101, 12],
  [101, 13, 12],
  [101, 102, 13],
  [102, 103, 13],
  [103, 14, 13],
  [103, 104, 14],
].flat();

const evenTs = (segments: number) =>
  Array.from({ length: segments + 1 }, (_, i) => stepT(i, segments));

/** The triangles along side 0 of a factor, stitched to a side whose vertices count from 100. */
function stitched(factor: number, ts: number[], ownTs = evenTs(factor)): number[] {
  const triangles: number[] = [];
  const outer = { vertices: ts.map((_, i) => 100 + i), ts };
  stitchSide(outer, ringRow(factor, 1, 0), (j) => ownTs[apexStep(j, factor)], triangles);
  return triangles;
}

Deno.test("triangleCount is 3f²/2, and is what patternOf makes", () => {
  assert.deepEqual([1, 2, 3, 4, 64].map(triangleCount), [1, 6, 13, 24, 6144]);
  for (const f of FACTORS) assert.equal(patternOf(f).indices.length, 3 * triangleCount(f));
});

Deno.test("patternOf tiles the unit triangle", () => {
  for (const f of FACTORS) assertTiles(patternOf(f).uvs, patternOf(f).indices, 3 * f);
});

Deno.test("patternOf lays factor 2 as a fan round the centre", () => {
  // 4
  // | \
  // 5   3
  // | 6   \
  // 0---1---2
  const { uvs, indices, interior } = patternOf(2);
  const sixths = [...uvs].map((value) => Math.round(6 * value / PATCH_UNIT));
  assert.deepEqual(sixths, [0, 0, 3, 0, 6, 0, 3, 3, 0, 6, 0, 3, 2, 2]);
  assert.deepEqual([...indices], [0, 1, 6, 1, 2, 6, 2, 3, 6, 3, 4, 6, 4, 5, 6, 5, 0, 6]);
  assert.equal(interior.length, 0);
});

Deno.test("patternOf keeps the outline out of the interior, and in every other triangle", () => {
  for (const f of FACTORS) {
    const { indices, interior } = patternOf(f);
    assert.ok(interior.every((vertex) => vertex >= 3 * f));
    for (let i = 0; i < indices.length - interior.length; i += 3) assert.ok(indices[i] < 3 * f);
  }
});

Deno.test("stepT spaces a side alike from both ends, for every factor", () => {
  for (let f = 1; f <= MAX_FACTOR; f++) {
    const ts = evenTs(f);
    assert.deepEqual(ts.map((t) => PATCH_UNIT - t).reverse(), ts);
  }
});

Deno.test("sideT undoes sideUv", () => {
  assert.deepEqual([0, 1, 2].map((side) => sideUv(side, 8)), [[8, 0], [32760, 8], [0, 32760]]);
  for (const side of [0, 1, 2]) assert.equal(sideT(side, ...sideUv(side, 8)), 8);
});

Deno.test("stitchSide joins both patches of a square to the same diagonal", () => {
  //            12---13---14              factor 4's first inner ring
  //           / |  / | \  | \
  //       100--101--102--103--104        the diagonal, at the finer factor
  //           \   \  |  /   /
  //                  6                   factor 2's centre
  assert.deepEqual(stitched(4, evenTs(4)), FACTOR_4_SIDE);
  assert.deepEqual(stitched(2, evenTs(4)), [100, 101, 6, 101, 102, 6, 102, 103, 6, 103, 104, 6]);
});

Deno.test("stitchSide gives the pattern for a level's own side, however uneven", () => {
  const ts = [0, 10, 20, 30000, PATCH_UNIT];
  assert.deepEqual(stitched(4, ts, ts), FACTOR_4_SIDE);
});

Deno.test("stitchSide takes the vertices nearest to those of the level's own side", () => {
  assert.deepEqual(
    stitched(4, [0, 5, 90, 200, 31000, PATCH_UNIT], [0, 100, 150, 30000, PATCH_UNIT]),
    [[100, 101, 12], [101, 102, 12], [102, 13, 12], [102, 103, 13], [103, 104, 13], [104, 14, 13], [
      104,
      105,
      14,
    ]].flat(),
  );
});

Deno.test("patternOf gives six neighbours to every inner vertex of an even factor", () => {
  for (const f of FACTORS.filter((f) => f % 2 === 0)) {
    const uses = Map.groupBy(patternOf(f).indices, (vertex) => vertex);
    for (const [vertex, { length }] of uses) assert.ok(vertex < 3 * f || length === 6);
  }
});

Deno.test("stitchSide tiles the triangle whatever the sides' factors", () => {
  for (const factor of [2, 3, 4, 7, 16]) {
    for (const sides of [[1, 1, 1], [2, 3, 4], [128, 1, 46], [factor, 5, factor]]) {
      const uvs = [...patternOf(factor).uvs], triangles = [...patternOf(factor).interior];
      sides.forEach((segments, side) => {
        const ts = evenTs(segments);
        const vertices = ts.map((t) => uvs.push(...sideUv(side, t)) / 2 - 1);
        stitchSide(
          { vertices, ts },
          ringRow(factor, 1, side),
          (j) => stepT(apexStep(j, factor), factor),
          triangles,
        );
      });
      assertTiles(uvs, triangles, sides[0] + sides[1] + sides[2]);
    }
  }
});
