import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import { drawnShapes } from "../../bake/metric/drawn_shapes.ts";
import { Meter } from "../../bake/metric/meter.ts";
import { pieceOf } from "../../bake/patching/patched_surface.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import type { Level } from "../../bundle/level.ts";
import { PATCH_UNIT, patternOf, sideUv } from "../../bundle/pattern.ts";
import { differenceVectors, errorAlong, type Mapping } from "./oracle.ts";
import { levelOf, pieceFrom, surfaceOf, UNIT_GRID } from "./single_patch.ts";

const chance = new Chance(11);
const TRIALS = 6;
/** Single precision's part in a measurement, in grid steps. */
const ROUNDING = 0.02;

/** Positions with no order to them, so that any corner of the overlay may be the farthest. */
const noise = (): number[] => [0, 1, 2].map(() => chance.between(-1000, 1000));
const pick = (count: number): number => Math.floor(chance.between(0, count));

/** Splits triangles of a piece at the point of these weights. `lift` moves it in space. */
function split(piece: Mapping, times: number, [x, y, z]: number[], lift = 0): Mapping {
  const [uvs, positions, indices] = [piece.uvs, piece.positions, piece.indices].map((x) =>
    Array.from(x)
  );
  for (let i = 0; i < times; i++) {
    const [a, b, c] = indices.splice(3 * pick(indices.length / 3), 3);
    const mix = (values: number[], size: number, k: number): number =>
      x * values[size * a + k] + y * values[size * b + k] + z * values[size * c + k];
    const added = uvs.push(mix(uvs, 2, 0), mix(uvs, 2, 1)) / 2 - 1;
    positions.push(...noise().map((offset, axis) => mix(positions, 3, axis) + lift * offset));
    indices.push(a, b, added, b, c, added, c, a, added);
  }
  return { uvs, positions, indices };
}

/** With no triangle joined to another, every walk is lost. */
function unwelded({ uvs, positions, indices }: Mapping): Mapping {
  const corners = Array.from(indices);
  return {
    uvs: corners.flatMap((v) => [uvs[2 * v], uvs[2 * v + 1]]),
    positions: corners.flatMap((v) => [0, 1, 2].map((axis) => positions[3 * v + axis])),
    indices: corners.map((_, i) => i),
  };
}

const regular = (factor: number): Mapping => pieceFrom(levelOf(factor, noise));
const withSlivers = (weights: number[]) => (piece: Mapping) => split(piece, 30, weights);

/** The oracle is given the `plain` piece, and the kernel the same surface once it is `spoiled`. */
const PIECES: Record<string, { plain(): Mapping; spoiled?(piece: Mapping): Mapping }> = {
  "a regular piece": { plain: () => regular(8) },
  "long thin triangles": { plain: () => split(regular(2), 40, [0.45, 0.45, 0.1], 1) },
  "flat slivers": { plain: () => regular(4), spoiled: withSlivers([0.5, 0.5, 0]) },
  "slivers that rounding may fold": {
    plain: () => regular(4),
    spoiled: withSlivers([0.3, 0.7, 0]),
  },
  "vertices in one place": { plain: () => regular(4), spoiled: withSlivers([1, 0, 0]) },
  "separate triangles": { plain: () => regular(6), spoiled: unwelded },
};

/** A level with its vertices anywhere on a lattice. On a coarse one they coincide and line up. */
function scattered(factor: number, cells: number): Level {
  const uvs = patternOf(factor).uvs.slice();
  for (let at = 0; at < uvs.length; at += 2) {
    const u = pick(cells + 1), v = pick(cells + 1 - u);
    uvs.set([u * PATCH_UNIT / cells, v * PATCH_UNIT / cells], at);
  }
  return levelOf(factor, noise, uvs);
}

/** A level that crowds towards corner 0. */
function crowded(factor: number): Level {
  const even = patternOf(factor).uvs;
  const uvs = even.map((x, at) =>
    Math.round(x * ((even[at & ~1] + even[at | 1]) / PATCH_UNIT) ** 2)
  );
  return levelOf(factor, noise, uvs);
}

/** A level that lies along one side, as a skirt does. */
function alongSide(factor: number, side: number): Level {
  const length = patternOf(factor).uvs.length / 2;
  const uvs = Array.from({ length }, () => sideUv(side, pick(PATCH_UNIT + 1)));
  return levelOf(factor, noise, Uint16Array.from(uvs.flat()));
}

const LEVELS: Record<string, () => Level> = {
  uniform: () => levelOf([1, 2, 3, 4, 8][pick(5)], noise),
  crowded: () => crowded(3 + pick(4)),
  folded: () => scattered(1 + pick(3), PATCH_UNIT),
  degenerate: () => scattered(1 + pick(3), 2 << pick(2)),
  skirt: () => alongSide(1 + pick(2), pick(3)),
};

for (const [pieceName, { plain, spoiled }] of Object.entries(PIECES)) {
  Deno.test(`Meter finds the oracle's error in every direction, over ${pieceName}`, async () => {
    const meter = await Meter.load();
    for (const [levelName, makeLevel] of Object.entries(LEVELS)) {
      for (let trial = 0; trial < TRIALS; trial++) {
        // With no bumps of its own, a level leaves the extremes to the piece's vertices.
        const piece = plain(), level = makeLevel();
        if (trial % 2 === 0) level.positions.forEach((x, i) => level.positions[i] = x / 8);
        meter.setPiece(pieceOf(surfaceOf(spoiled?.(piece) ?? piece), 0), UNIT_GRID, [0, 0, 0]);
        meter.measure(drawnShapes([level], 0, []), level.indices.length / 3);
        const xyz = Array.from(meter.hull());
        const found = Array.from({ length: xyz.length / 3 }, (_, i) => xyz.slice(3 * i, 3 * i + 3));
        const expected = differenceVectors(piece, pieceFrom(level));
        for (let i = 0; i < 100; i++) {
          const direction = vec3n.normalize(noise());
          const miss = errorAlong(found, direction) - errorAlong(expected, direction);
          assert.ok(Math.abs(miss) <= ROUNDING, `${levelName} level ${trial} is off by ${miss}`);
        }
      }
    }
  });
}
