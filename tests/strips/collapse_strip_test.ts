import assert from "node:assert/strict";
import { type Level, patternLevel } from "../../bundle/level.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import type { StripRule } from "../../bake/levels/recipe.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { collapseStrip } from "../../bake/strips/collapse_strip.ts";
import { copyToLevel, type Lattice, latticeOf } from "../../bake/strips/lattice.ts";
import { pieceFrom, surfaceOf, UNIT_GRID } from "../metric/single_patch.ts";
import { assertTiles } from "../shapes.ts";

const RULES: StripRule[] = ["qem", "ltm", "voluv", "full"];

function levelWith(factor: number, heightAt: (u: number, v: number) => number): Level {
  const level = patternLevel(factor);
  for (let v = 0; v < level.uvs.length / 2; v++) {
    const [x, y] = level.uvs.subarray(2 * v);
    level.positions.set([x, y, heightAt(x / PATCH_UNIT, y / PATCH_UNIT)], 3 * v);
  }
  return level;
}

function levelOf(lattice: Lattice): Level {
  const level = patternLevel(2 * lattice.sizes[0]);
  copyToLevel(lattice, level);
  return level;
}

/** One strip round `corner` of some lattices, which all have `source` under them. */
async function collapse(
  rule: StripRule,
  source: Level,
  lattices: Lattice[],
  { corner = 1, isClosed = false, isFarSideOpen = true } = {},
): Promise<Lattice[]> {
  const star = {
    corners: lattices.map(() => corner),
    isClosed,
    lattices,
    isFarSideOpen: lattices.map(() => isFarSideOpen),
  };
  const surface = surfaceOf(pieceFrom(source));
  return await collapseStrip({ surface, grid: UNIT_GRID }, rule, star);
}

/** All three strips of a lone patch, down to a factor. */
async function descend(
  rule: StripRule,
  source: Level,
  from: Level,
  factor: number,
): Promise<Level> {
  let lattice = latticeOf(from);
  while (lattice.sizes[0] > factor / 2) {
    for (const corner of [0, 1, 2]) [lattice] = await collapse(rule, source, [lattice], { corner });
  }
  return levelOf(lattice);
}

/** The slots of a hexagon's rows, as corner 1 sees them. */
function rowsOf([a, b, c]: number[]): number[][] {
  return Array.from({ length: b + c + 1 }, (_, y) => {
    const left = Math.max(0, y - c), right = a + Math.min(y, b);
    return Array.from({ length: right - left + 1 }, (_, i) => y * (a + b + 1) + left + i);
  });
}

/** Undoes a strip: in each row, splits the vertex that `path` names into two that nearly meet. */
function withStrip(
  { sizes: [a, b, c], uvs, positions, quadrics }: Lattice,
  path: number[],
): Lattice {
  const slots = (a + b + 2) * (b + c + 1);
  const wider = {
    sizes: [a + 1, b, c],
    uvs: new Float64Array(2 * slots),
    positions: new Float32Array(3 * slots),
    quadrics,
  };
  const to = rowsOf(wider.sizes);
  rowsOf([a, b, c]).forEach((row, y) => {
    row.toSpliced(path[y], 0, row[path[y]]).forEach((slot, i) => {
      wider.uvs.set(uvs.subarray(2 * slot, 2 * slot + 2), 2 * to[y][i]);
      wider.positions.set(positions.subarray(3 * slot, 3 * slot + 3), 3 * to[y][i]);
    });
    // The second goes a little way towards the next of the row.
    const slot = to[y][path[y] + 1], next = to[y][path[y] + 2];
    for (let k = 0; k < 2; k++) {
      const way = wider.uvs[2 * next + k] - wider.uvs[2 * slot + k];
      wider.uvs[2 * slot + k] += Math.round(way * PATCH_UNIT / 256) / PATCH_UNIT;
    }
  });
  return wider;
}

/** A way up the rows of a hexagon of `n` a side, between two vertices, clear of the right edge. */
function pathBetween(n: number, from: number, to: number, chance: Chance): number[] {
  const rightwards = Array.from({ length: 2 * n }, (_, i) => Number(i < n + to - from));
  for (;;) {
    const steps = rightwards.map((step) => [chance.between(0, 1), step]).sort((a, b) =>
      a[0] - b[0]
    );
    const xs = [from];
    for (const [, step] of steps) xs.push(xs.at(-1)! + step);
    const path = xs.map((x, y) => x - Math.max(0, y - n));
    if (path.every((i, y) => i > 0 && i < n + Math.min(y, 2 * n - y))) return path;
  }
}

function assertSameShape(actual: Lattice, expected: Lattice): void {
  assert.deepEqual(actual.sizes, expected.sizes);
  for (const slot of rowsOf(expected.sizes).flat()) {
    for (let k = 3 * slot; k < 3 * slot + 3; k++) {
      assert.ok(Math.abs(actual.positions[k] - expected.positions[k]) < 100, `slot ${slot}`);
    }
  }
}

Deno.test("copyToLevel undoes latticeOf", () => {
  const level = levelWith(6, (u, v) => 1000 * u * v);
  assert.deepEqual(levelOf(latticeOf(level)), level);
});

for (const rule of RULES) {
  Deno.test(`collapseStrip finds the one strip that costs nothing: ${rule}`, async () => {
    const chance = new Chance(1);
    for (let trial = 0; trial < 8; trial++) {
      const source = levelWith(12, () => chance.between(-2000, 2000));
      const path = pathBetween(6, 1 + trial % 5, 1 + 3 * trial % 5, chance);
      const [narrowed] = await collapse(rule, source, [withStrip(latticeOf(source), path)]);
      assertSameShape(narrowed, latticeOf(source));
    }
  });

  Deno.test(`collapseStrip closes a strip that winds round three patches: ${rule}`, async () => {
    // Three copies of a patch whose sides 0 and 1 are mirror images, so that they fit together.
    const chance = new Chance(2), source = levelWith(12, () => chance.between(-2000, 2000));
    for (let step = 0; step < 12; step++) {
      source.positions.copyWithin(3 * (24 - step), 3 * step, 3 * step + 3);
    }
    const crossings = [2, 5, 1];
    const lattices = crossings.map((from, i) =>
      withStrip(latticeOf(source), pathBetween(6, from, crossings[(i + 1) % 3], chance))
    );
    for (const narrowed of await collapse(rule, source, lattices, { isClosed: true })) {
      assertSameShape(narrowed, latticeOf(source));
    }
  });

  Deno.test(`collapseStrip folds nothing and moves no corner, even in noise: ${rule}`, async () => {
    const chance = new Chance(3);
    for (const height of [0, 300, 30_000]) {
      const source = levelWith(24, () => chance.between(-height, height));
      for (let level = source; level.factor > 2;) {
        level = await descend(rule, source, level, level.factor - 2);
        assertTiles(level.uvs, level.indices, 3 * level.factor);
        for (const side of [0, 1, 2]) {
          const cornerOf = (
            { positions, factor }: Level,
          ) => [...positions.subarray(3 * side * factor, 3 * side * factor + 3)];
          assert.deepEqual(cornerOf(level), cornerOf(source));
        }
      }
    }
  });
}

Deno.test("collapseStrip keeps a ridge that crosses an open border where it is", async () => {
  // Two planes meet along the line from the middle of side 0 to corner 2.
  const ridge = (u: number, v: number) => -8000 * Math.abs(2 * u + v - 1);
  const source = levelWith(16, ridge);
  for (const rule of ["voluv", "full"] as const) {
    const { uvs, positions } = await descend(rule, source, source, 2);
    assert.ok(Math.abs(uvs[2] - PATCH_UNIT / 2) < 100, `${rule}: ${uvs[2]}`);
    for (let v = 0; v < 7; v++) {
      const height = ridge(uvs[2 * v] / PATCH_UNIT, uvs[2 * v + 1] / PATCH_UNIT);
      assert.ok(Math.abs(positions[3 * v + 2] - height) < 80, `${rule}: vertex ${v}`);
    }
  }
});

Deno.test("collapseStrip slides the vertices of the far side only if it is open", async () => {
  // All is rough but the row of cells along side 2, so the cheapest strip runs there.
  const chance = new Chance(4);
  const source = levelWith(12, (u, v) => u < 0.07 ? 9000 * v * v : chance.between(-9000, 9000));
  const farSideOf = ({ sizes, uvs }: Lattice) =>
    rowsOf(sizes).map(([slot]) => [uvs[2 * slot], uvs[2 * slot + 1]]);
  const before = latticeOf(source);
  const [held] = await collapse("voluv", source, [before], { isFarSideOpen: false });
  const [open] = await collapse("voluv", source, [before]);
  assert.deepEqual(farSideOf(held), farSideOf(before));
  assert.notDeepEqual(farSideOf(open), farSideOf(before));
  assert.ok(farSideOf(open).every(([u]) => u === 0));
});
