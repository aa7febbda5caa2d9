import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import { inSteps } from "../../bake/levels/grid.ts";
import { drawnShapes, neighborSidesOf } from "../../bake/metric/drawn_shapes.ts";
import { measureInTurn } from "../../bake/metric/measure_patch.ts";
import { type LevelError, Meter } from "../../bake/metric/meter.ts";
import { pieceOf } from "../../bake/patching/patched_surface.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { COEFFICIENT, FORM_STEP, FORM_ZERO, isotropicError } from "../../bundle/coefficients.ts";
import type { Level } from "../../bundle/level.ts";
import { unpackDirection } from "../../bundle/octahedral.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import { type Leveled, leveled } from "../levels/pipeline.ts";
import { meshOf, rock, terrain } from "../shapes.ts";
import { differenceVectors, errorAlong } from "./oracle.ts";
import {
  flat,
  levelOf,
  mappingOf,
  measure,
  pieceFrom,
  surfaceOf,
  UNIT_GRID,
} from "./single_patch.ts";

const chance = new Chance(5);
const DIRECTIONS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].concat(Array.from({ length: 3000 }, () => {
  const z = chance.between(-1, 1), angle = chance.between(0, 2 * Math.PI);
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
}));
/** Single precision's part in a measurement, in grid steps. */
const ROUNDING = 0.02;

const BUILT = {
  "a rock": await leveled(meshOf(rock(8)), 24),
  "patches large enough for skirts": await leveled(meshOf(rock(8)), 4),
  "a terrain": await leveled(terrain(21), 24),
  "the paper's layout": await leveled(meshOf(rock(5)), 12, { layout: "paper" }),
};

const longestOf = (vectors: number[][]) =>
  vectors.reduce((m, v) => Math.max(m, vec3n.length(v)), 0);
const unitOf = ({ coefficients: bytes }: LevelError) =>
  isotropicError(bytes[COEFFICIENT.isotropic] | bytes[COEFFICIENT.isotropic + 1] << 8);

function boundAlong(error: LevelError, [x, y, z]: number[]): number {
  const form = error.coefficients.subarray(COEFFICIENT.form);
  const terms = [x * x, y * y, z * z, 2 * x * y, 2 * x * z, 2 * y * z];
  const sum = terms.reduce((s, term, k) => s + term * (form[k] - (k < 3 ? 0 : FORM_ZERO)), 0);
  return unitOf(error) * Math.sqrt(FORM_STEP * sum);
}

/** Checks the bound in every direction, and returns how far it is above the truth on average. */
function assertBounds(error: LevelError, vectors: number[][], isRounding = false): number {
  const longest = longestOf(vectors);
  assert.ok(Math.abs(error.max - longest) <= ROUNDING, `${error.max} is not ${longest}`);
  assert.ok(unitOf(error) >= error.max);
  let bounds = 0, truths = 0;
  for (const direction of DIRECTIONS) {
    const bound = boundAlong(error, direction), truth = errorAlong(vectors, direction);
    assert.ok(bound + ROUNDING >= truth, `${bound} is below ${truth} along ${direction}`);
    bounds += bound;
    truths += truth;
  }
  const mean = isRounding ? longest : truths / DIRECTIONS.length;
  assert.ok(Math.abs(error.mean - mean) <= 0.02 * longest + ROUNDING);
  return bounds / truths;
}

Deno.test("measureInTurn finds a maximum that lies where two edges cross", async () => {
  // Both surfaces have the same vertices, and split the quad 0 1 3 4 along different diagonals.
  // 2
  // | \
  // 4---3      3 is 600 high. The diagonals cross two thirds of the way from 0 to 3.
  // | X   \
  // 0-------1
  const uvs = [0, 0, 1, 0, 0, 1, 0.5, 0.5, 0, 0.5];
  const positions = [0, 0, 0, 1000, 0, 0, 0, 1000, 0, 500, 500, 600, 0, 500, 0];
  const level: Level = {
    ...levelOf(1, flat),
    uvs: Uint16Array.from(uvs, (value) => value * PATCH_UNIT),
    positions: Int32Array.from(positions),
    indices: Uint32Array.of(0, 1, 4, 1, 3, 4, 4, 3, 2),
  };
  const same = await measure({ uvs, positions, indices: level.indices }, level);
  const crossed = await measure({ uvs, positions, indices: [0, 1, 3, 0, 3, 4, 4, 3, 2] }, level);
  assert.ok(same.max < 1e-3);
  assert.ok(Math.abs(crossed.max - 400) < 1e-3, `${crossed.max}`);
});

Deno.test("measureInTurn sees a bump from the side, and hardly from above", async () => {
  const bump = levelOf(2, (u, v, vertex) => flat(u, v).with(2, vertex === 6 ? 1000 : 0));
  const error = await measure(pieceFrom(bump), levelOf(1, flat));
  assert.ok(Math.abs(error.max - 1000) < 0.01);
  assert.ok(boundAlong(error, [1, 0, 0]) >= 1000 && boundAlong(error, [1, 0, 0]) < 1030);
  assert.ok(boundAlong(error, [0, 0, 1]) < 160);
  assert.ok(error.coefficients[COEFFICIENT.hausdorff] > 250);
});

Deno.test("measureInTurn counts sliding as error, which the Hausdorff distance does not", async () => {
  const slid = levelOf(2, (u, v, vertex) => flat(vertex === 6 ? u + 0.125 : u, v));
  const error = await measure(pieceFrom(slid), levelOf(1, flat));
  assert.ok(Math.abs(error.max - 4096) < 0.01);
  assert.ok(error.coefficients[COEFFICIENT.hausdorff] <= 1);
});

Deno.test("measureInTurn loses no direction's maximum by pruning, whatever the cloud", async () => {
  const noise = () => [0, 1, 2].map(() => chance.between(-900, 900));
  const clouds: Record<string, (vertex: number) => number[]> = {
    cube: noise,
    shell: () => vec3n.setLength(noise(), 900),
    disc: () => noise().with(1, 0),
    needle: () => vec3n.scale([1, -2, 3], noise()[0]),
    "tilted sliver": () => vec3n.addScaled(vec3n.scale(noise(), 0.003), [1, 1, 1], noise()[0]),
    "one bump": (v) => v === 100 ? [300, 200, -100] : [0, 0, 0],
    "one point": () => [300, 200, -100],
    "three outliers": (v) => vec3n.scale(noise(), v % 50 === 49 ? 1 : 0.05),
  };
  for (const [name, cloud] of Object.entries(clouds)) {
    const piece = pieceFrom(levelOf(14, (u, v, vertex) => vec3n.add(flat(u, v), cloud(vertex))));
    const level = levelOf(3, flat);
    const looseness = assertBounds(
      await measure(piece, level),
      differenceVectors(piece, pieceFrom(level)),
    );
    assert.ok(looseness < 1.25, `${name}: ${looseness}`);
  }
});

Deno.test("measureInTurn covers a finer level that a coarser one may be raised to", async () => {
  const bump = (u: number, v: number, vertex: number) =>
    flat(u, v).with(2, vertex === 36 ? 500 : 0);
  const surface = surfaceOf(pieceFrom(levelOf(1, flat)));
  const patch = { patch: 0, levels: [levelOf(1, flat), levelOf(2, flat), levelOf(6, bump)] };
  const errors = [...measureInTurn(await Meter.load(), { surface, grid: UNIT_GRID }, patch)];
  assert.equal(errors.length, 3);
  for (const [, error] of errors) assert.ok(assertBounds(error, [[0, 0, 500]]) < 1.03);
});

/** The shapes of each level of a few patches, from the finest. */
function* someLevels({ surface, levels, store }: Leveled) {
  for (let patch = 0; patch < levels.length; patch += 5) {
    const { endsInSource } = store;
    const sides = endsInSource
      ? neighborSidesOf((p) => levels[p], surface.twins, patch)
      : undefined;
    for (let index = levels[patch].length - 1; index >= 0; index--) {
      yield { patch, index, shapes: drawnShapes(levels[patch], index, sides) };
    }
  }
}

for (const [name, built] of Object.entries(BUILT)) {
  const { surface, grid, levels, errors } = built;

  Deno.test(`measureLevels bounds the error in every direction, and closely, for ${name}`, () => {
    const loosenesses: number[] = [];
    let vectors: number[][] = [];
    for (const { patch, index, shapes } of someLevels(built)) {
      const piece = pieceOf(surface, patch);
      const source = { ...piece, positions: inSteps(piece.positions, grid, [0, 0, 0]) };
      if (!shapes.mayBeRaised || index === levels[patch].length - 1) vectors = [];
      vectors = vectors.concat(differenceVectors(source, mappingOf(shapes.bounded)));
      const looseness = assertBounds(errors[patch].levels[index], vectors, shapes.isRounding);
      if (!shapes.isRounding) loosenesses.push(looseness);
    }
    const mean = loosenesses.reduce((sum, ratio) => sum + ratio) / loosenesses.length;
    assert.ok(mean < 1.15, `the bound is ${mean} times the error`);
  });

  Deno.test(`measureLevels holds every drawn triangle in its cone and sphere, for ${name}`, () => {
    for (const { patch, index, shapes: { drawn, coned } } of someLevels(built)) {
      const bytes = errors[patch].levels[index].coefficients;
      const axis = unpackDirection(
        bytes[COEFFICIENT.coneAxis] | bytes[COEFFICIENT.coneAxis + 1] << 8,
      );
      const unstitched = levels[patch][index].indices.length / 3;
      const base = levels[patch][0].positions;
      const center = [0, 1, 2].map((k) => (base[k] + base[3 + k] + base[6 + k]) / 3);
      const { indices, positions } = drawn;
      for (let t = 0; t < indices.length / 3; t++) {
        const [a, b, c] = [...indices.slice(3 * t, 3 * t + 3)]
          .map((vertex) => positions.slice(3 * vertex, 3 * vertex + 3));
        assert.ok(
          [a, b, c].every((p) => vec3n.distance(p, center) <= errors[patch].radius + ROUNDING),
        );
        const normal = vec3n.cross(vec3n.subtract(b, a), vec3n.subtract(c, a));
        const sine = bytes[COEFFICIENT.coneSines + Number(t >= unstitched)] / 255;
        const least = Math.sqrt(1 - sine * sine) * vec3n.length(normal);
        assert.ok(t >= coned || sine === 1 || vec3n.dot(normal, axis) >= least * (1 - 1e-9));
      }
    }
  });
}

Deno.test("measureInTurn shuts the cone for a plane, and opens it wide for a fold", async () => {
  const piece = pieceFrom(levelOf(1, flat));
  const { coefficients: plane } = await measure(piece, levelOf(2, flat));
  const axis = plane[COEFFICIENT.coneAxis] | plane[COEFFICIENT.coneAxis + 1] << 8;
  assert.deepEqual(unpackDirection(axis), [0, 0, 1]);
  assert.ok(plane[COEFFICIENT.coneSines] <= 1);
  const folded = levelOf(2, (u, v, vertex) => vertex === 6 ? flat(-1, -1) : flat(u, v));
  assert.equal((await measure(piece, folded)).coefficients[COEFFICIENT.coneSines], 255);
});
