import assert from "node:assert/strict";
import { boundsOf } from "../../bake/bounds.ts";
import { gridFor, inSteps, roundToGrid } from "../../bake/levels/grid.ts";
import { sideOf } from "../../bake/levels/stitchings.ts";
import { stridesOf } from "../../bake/levels/strides.ts";
import { SIMPLIFIERS } from "../../bake/options.ts";
import { pieceOf } from "../../bake/patching/patched_surface.ts";
import { GRID_REACH, sideVertex, SOURCE_FACTOR } from "../../bundle/level.ts";
import { unpackDirection } from "../../bundle/octahedral.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import { sourceAt } from "../metric/oracle.ts";
import { assertTiles, joined, meshOf, moved, rock, sheet, sphere, spoiled } from "../shapes.ts";
import { type Leveled, leveled } from "./pipeline.ts";

const ROCK = meshOf(rock(14));
const sampled = await leveled(ROCK, 24, { simplifier: "uniform", refit: false });
const refitted = await leveled(ROCK, 24, { simplifier: "uniform" });
const open = await leveled(meshOf(sheet(24, 24, 0.3)), 12);
const ALL = [sampled, refitted, open];
/** Its pieces differ in size, so patches join the strips at different factors. */
const UNEVEN = meshOf(
  joined(rock(9), moved(spoiled(sheet(20, 20, 0.3), 0.01, () => []), (p) => p.map((x) => x + 3))),
);
for (const simplifier of SIMPLIFIERS) {
  ALL.push(await leveled(UNEVEN, 40, { simplifier, refit: simplifier === "slide" }));
}
ALL.push(await leveled(UNEVEN, 40, { quality: "best" }));
ALL.push(await leveled(ROCK, 24, { layout: "paper", quality: "best" }));

function cornerOf({ levels }: Leveled, side: number, index: number): number[] {
  const level = levels[Math.floor(side / 3)][index], at = 3 * sideVertex(level, side % 3, 0);
  return [...level.positions.subarray(at, at + 3)];
}

Deno.test("buildLevels puts sampled vertices on the source, to the nearest grid point", () => {
  const { surface, grid, levels } = sampled;
  levels.forEach((patchLevels, patch) => {
    const piece = pieceOf(surface, patch);
    const source = { ...piece, positions: inSteps(piece.positions, grid, [0, 0, 0]) };
    for (const { uvs, positions } of patchLevels.slice(0, -1)) {
      for (let v = 0; v < uvs.length / 2; v++) {
        const point = sourceAt(source, uvs[2 * v] / PATCH_UNIT, uvs[2 * v + 1] / PATCH_UNIT);
        assert.ok(point.every((x, k) => Math.abs(x - positions[3 * v + k]) < 0.55));
      }
    }
  });
});

Deno.test("buildLevels ends in the source's own triangles, after levels that have fewer", () => {
  for (const { surface, levels } of [refitted, open]) {
    levels.forEach((patchLevels, patch) => {
      const counts = patchLevels.map(({ indices }) => indices.length);
      assert.equal(patchLevels.at(-1)!.factor, SOURCE_FACTOR);
      assert.equal(counts.at(-1), pieceOf(surface, patch).indices.length);
      assert.ok(counts.every((count, i) => i === 0 || count > counts[i - 1]), `${counts}`);
    });
  }
});

Deno.test("buildLevels keeps a corner in one place, in every level of every patch round it", () => {
  for (const built of ALL) {
    const { corners } = built.surface;
    corners.forEach((corner, side) => {
      for (const index of built.levels[Math.floor(side / 3)].keys()) {
        assert.deepEqual(cornerOf(built, side, index), cornerOf(built, corners.indexOf(corner), 0));
      }
    });
  }
  for (const side of sampled.surface.corners.keys()) {
    assert.deepEqual(cornerOf(refitted, side, 0), cornerOf(sampled, side, 0));
  }
});

Deno.test("buildLevels gives twin sides the same vertices at each factor that both have", () => {
  for (const { surface, levels } of ALL) {
    surface.twins.forEach((twin, side) => {
      for (const level of twin < 0 ? [] : levels[Math.floor(side / 3)]) {
        const across = levels[Math.floor(twin / 3)].find(({ factor }) => factor === level.factor);
        if (across) assert.deepEqual(sideOf(level, side % 3), sideOf(across, twin % 3, true));
      }
    });
  }
});

Deno.test("buildLevels folds no level in patch space", () => {
  for (const { factor, uvs, indices } of ALL.flatMap(({ levels }) => levels.flat())) {
    if (factor !== SOURCE_FACTOR) assertTiles(uvs, indices, 3 * factor);
  }
});

Deno.test("buildLevels lowers the error at every factor by refitting", () => {
  for (const index of [1, 2, 3]) {
    const ratios = sampled.errors.flatMap(({ levels }, patch) =>
      index < levels.length - 1 ? refitted.errors[patch].levels[index].max / levels[index].max : []
    );
    const mean = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
    assert.ok(mean < 0.9, `level ${index} keeps ${mean} of its error`);
  }
});

Deno.test("buildLevels rounds a rough level to a stride that is small beside its error", () => {
  const { levels, errors } = refitted;
  levels.forEach((own, patch) => {
    const { positions, factor } = own.at(-2)!, error = errors[patch].levels.at(-2)!.max;
    const stride = stridesOf(refitted, patch, own.length - 2).at(-1)!;
    assert.ok(stride > 1 && stride < error / 2, `${stride} of ${error}`);
    assert.ok(positions.subarray(9 * factor).every((x) => x % stride === 0));
  });
});

Deno.test("buildLevels finds no error in a plane beyond the grid's", async () => {
  const plane = moved(sheet(20, 20, 0), ([x, y]) => [x, y, 0.3 * x - 0.2 * y]);
  const { errors } = await leveled(meshOf(plane), 16);
  for (const { levels } of errors) {
    for (const { max } of levels.slice(0, -1)) assert.ok(max < 3, `${max} steps`);
  }
});

Deno.test("buildLevels points a sphere's outline normals outwards", async () => {
  const { levels } = await leveled(meshOf(sphere(12)), 40);
  for (const { outlineNormals: bytes, positions } of levels.flatMap((own) => own.slice(1))) {
    for (let v = 0; v < bytes.length / 2; v++) {
      const point = positions.subarray(3 * v, 3 * v + 3);
      const normal = unpackDirection(bytes[2 * v] | bytes[2 * v + 1] << 8);
      const cosine = normal.reduce((sum, x, k) => sum + x * point[k], 0) / Math.hypot(...point);
      assert.ok(cosine > 0.85, `${cosine}`);
    }
  }
});

Deno.test("gridFor holds a mesh of any size, with room to spare", () => {
  for (const size of [1e-6, 1, 1e7]) {
    const mesh = meshOf(moved(rock(4), (point) => point.map((x) => (x + 5) * size)));
    const steps = inSteps(mesh.positions, gridFor(mesh, boundsOf(mesh.positions)), [0, 0, 0]);
    const reach = Math.max(...steps.map(Math.abs));
    assert.ok(reach > 1 << 12 && reach <= GRID_REACH / 2, `${reach}`);
  }
});

Deno.test("roundToGrid stays within what a bundle can hold", () => {
  assert.deepEqual([-1e9, -2.4, 2.6, 1e9].map(roundToGrid), [-GRID_REACH, -2, 3, GRID_REACH - 1]);
});
