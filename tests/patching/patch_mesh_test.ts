import assert from "node:assert/strict";
import * as fc from "fast-check";
import { EFFORT, type PatchEffort } from "../../bake/options.ts";
import { type Patching, patchMesh } from "../../bake/patching/patch_mesh.ts";
import { patchCount, pieceOf } from "../../bake/patching/patched_surface.ts";
import { InputError } from "../../bundle/input_error.ts";
import {
  cube,
  joined,
  lathe,
  lattice,
  meshOf,
  moebius,
  moved,
  pretzel,
  ribbon,
  rock,
  type Shape,
  sheet,
  sphere,
  spoiled,
  terrain,
  torus,
  unwelded,
  voxels,
} from "../shapes.ts";
import { assertPatches, eulerCharacteristic } from "./contract.ts";
import { BASES, hostileShape, SPOILERS } from "./hostile_shapes.ts";

const TRIANGLE: Shape = { points: [[0, 0, 0], [2, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]] };

/** Checks the snapped patching too. */
async function checked(shape: Shape, patches: number, effort?: PatchEffort): Promise<Patching> {
  const mesh = meshOf(shape);
  assertPatches(mesh, await patchMesh(mesh, { patches, effort, snaps: true }));
  const surface = await patchMesh(mesh, { patches, effort });
  assertPatches(mesh, surface);
  return surface;
}

function where(shape: Shape, keep: (corner: number[]) => boolean): Shape {
  return { ...shape, faces: shape.faces.filter((face) => keep(shape.points[face[0]])) };
}

const shifted = (shape: Shape, dx: number) => moved(shape, ([x, y, z]) => [x + dx, y, z]);
const flip = (face: number[]) => [face.toReversed()];
const isSpike = ([x, y, z]: number[]) => Math.max(x, y, -z) === 1;

/** Name, shape, whether it is closed, and its Euler characteristic where that is beyond dispute. */
const CASES: [string, Shape, boolean, number?][] = [
  ["a sphere", sphere(8), true, 2],
  ["a rock", rock(8, 3, 0.3), true, 2],
  ["a torus", torus(32, 12), true, 0],
  ["a slab with five handles", pretzel(5, 2), true, -8],
  ["a cube", cube(), true, 2],
  ["a finely cut cube", cube(7), true, 2],
  ["an unwelded soup", unwelded(rock(6)), true, 2],
  ["many parts", joined(...[1, 2, 3, 4, 5, 1].map((n, i) => shifted(sphere(n), 3 * i))), true, 12],
  ["cubes that share an edge", voxels([[0, 0, 0], [1, 1, 0]], 4), true],
  ["cubes that share a wall", joined(cube(4), shifted(cube(4), 2)), true],
  ["cubes that share a corner", voxels([[0, 0, 0], [1, 1, 1]], 4), true, 4],
  ["mixed winding", spoiled(rock(6), 0.3, flip), true, 2],
  ["duplicate faces", spoiled(rock(6), 0.1, (face) => [face, face]), true, 2],
  ["every face twice", joined(rock(6), rock(6)), true, 2],
  ["faces with a repeated vertex", spoiled(rock(6), 0.2, (f) => [f, [f[0], f[0], f[1]]]), true, 2],
  [
    "faces with no area",
    moved(sheet(12), (p) => p[1] ** 2 < .1 ? [p[0] + p[1] / 7, 0, 0] : p),
    false,
  ],
  ["a can of slivers and fans", lathe(200, [[0, 0], [1, 0], [1, 50], [0, 50]]), true, 2],
  ["thin spikes", sphere(10, (direction) => isSpike(direction) ? 40 : 1), true, 2],
  ["a sheet laid on its own back", spoiled(sheet(10), 1, (f) => [f, f.toReversed()]), false, 2],
  ["one triangle", TRIANGLE, false, 1],
  ["a flat sheet", sheet(16, 16, 0), false, 1],
  ["a deeply folded sheet", sheet(20, 20, 1), false, 1],
  ["a tube", lathe(24, Array.from({ length: 12 }, (_, j) => [1, j / 4])), false, 0],
  ["a ribbon", ribbon(200), false, 1],
  ["a disc that is one fan", lathe(300, [[1, 0], [0, 0]]), false, 1],
  ["long slivers", lattice(150, 2, (i, j) => [i / 150, 100 * j, Math.sin(i / 9) / 9]), false, 1],
  [
    "a ragged border",
    where(sheet(24), ([x, y]) => Math.hypot(x, y) < .7 + .2 * Math.sin(40 * x)),
    false,
  ],
  ["a sphere with two holes", where(sphere(8), ([, , z]) => Math.abs(z) < 0.8), false, 0],
  ["a sieve", spoiled(sheet(18), 0.25, () => []), false],
  [
    "three sheets on one edge",
    joined(...[0, 2, 4].map((a) => lattice(8, 8, (i, j) => [i * Math.cos(a), i * Math.sin(a), j]))),
    false,
  ],
  ["a Moebius strip", moebius(48, 6), false],
];

for (const [name, shape, isClosed, euler] of CASES) {
  Deno.test(`patchMesh lays ${name} on its patches`, async () => {
    for (const patches of [1, 40, 1e6]) {
      const surface = await checked(shape, patches);
      assert.equal(!surface.twins.includes(-1), isClosed);
      if (euler !== undefined) assert.equal(eulerCharacteristic(surface), euler);
    }
  });
}

Deno.test("patchMesh works in any units", async () => {
  for (const size of [1e-6, 1e-3, 1e4, 1e7]) {
    const surface = await checked(moved(rock(6), (point) => point.map((x) => x * size)), 40);
    assert.ok(patchCount(surface) <= 60, `${patchCount(surface)} patches at size ${size}`);
  }
});

Deno.test("patchMesh comes near the number of patches asked for", async () => {
  for (const shape of [rock(10), torus(40, 16), sheet(24)]) {
    for (const patches of [50, 200]) {
      const count = patchCount(await patchMesh(meshOf(shape), { patches }));
      assert.ok(count >= 0.8 * patches && count <= 1.25 * patches, `${count} for ${patches}`);
    }
  }
});

Deno.test("patchMesh keeps more patches under a tighter error limit", async () => {
  const countAt = async (error = Infinity) =>
    patchCount(await patchMesh(meshOf(rock(10)), { patches: 8, steps: [{ growth: 1, error }] }));
  const [free, loose, tight] = [await countAt(), await countAt(0.02), await countAt(0.002)];
  assert.ok(free < loose && loose < tight, `${free}, ${loose}, ${tight}`);
});

Deno.test("patchMesh leaves a mesh as it is when asked for as many patches as faces", async () => {
  const surface = await checked(sheet(3), 18);
  assert.deepEqual([...surface.firstTriangle], Array.from({ length: 19 }, (_, i) => i));
});

Deno.test("patchMesh maps a height field to its ground plan", async () => {
  const mesh = terrain(33);
  for (const patches of [32, 100]) {
    const surface = await patchMesh(mesh, { patches });
    assertPatches(mesh, surface);
    let slide = 0;
    for (let patch = 0; patch < patchCount(surface); patch++) {
      const { uvs, positions: p, sideSegments: [first, second] } = pieceOf(surface, patch);
      for (let v = 0; v < uvs.length / 2; v++) {
        for (const k of [0, 2]) {
          const planned = p[k] + uvs[2 * v] * (p[3 * first + k] - p[k]) +
            uvs[2 * v + 1] * (p[3 * (first + second) + k] - p[k]);
          slide = Math.max(slide, Math.abs(planned - p[3 * v + k]));
        }
      }
    }
    assert.ok(slide < 1e-3, `a point slides ${slide} of 100 with ${patches} patches`);
  }
});

Deno.test("patchMesh tells when back faces can be seen, and when winding was mixed", async () => {
  const flagsOf = async (shape: Shape) => {
    const { showsBackFaces, hadMixedWinding } = await patchMesh(meshOf(shape), { patches: 20 });
    return [showsBackFaces, hadMixedWinding];
  };
  assert.deepEqual(await flagsOf(sphere(4)), [false, false]);
  assert.deepEqual(await flagsOf(sheet(4)), [true, false]);
  assert.deepEqual(await flagsOf(spoiled(sphere(4), 1, flip)), [true, false]);
  assert.deepEqual(await flagsOf(spoiled(sphere(4), 0.2, flip)), [false, true]);
});

Deno.test("patchMesh counts close sheets as closed only if they face away from each other", async () => {
  const showsBacks = async (other: Shape, dz: number) => {
    const shape = joined(sheet(12), moved(other, ([x, y, z]) => [x, y, z + dz]));
    return (await patchMesh(meshOf(shape), { patches: 20 })).showsBackFaces;
  };
  const back = spoiled(sheet(12), 1, flip);
  assert.deepEqual([await showsBacks(back, 0), await showsBacks(back, -1e-3)], [false, false]);
  assert.ok(await showsBacks(back, 1e-3) && await showsBacks(back, -0.05));
  assert.ok(await showsBacks(sheet(12), -1e-3));
});

Deno.test("patchMesh tells that a plain cube is inside out", async () => {
  assert.ok((await checked(spoiled(cube(), 1, flip), 12)).showsBackFaces);
});

Deno.test("patchMesh counts only faces with three distinct corners", async () => {
  const faces = [[0, 1, 2], [0, 0, 1], [0, 1, 3]];
  const surface = await checked({ points: [...TRIANGLE.points, [2, 0, 0]], faces }, 9);
  assert.equal(surface.sourceTriangleCount, 1);
});

Deno.test("patchMesh refuses a mesh with no proper face", async () => {
  for (const faces of [[], [[0, 0, 1]]]) {
    await assert.rejects(patchMesh(meshOf({ ...TRIANGLE, faces }), { patches: 9 }), InputError);
  }
});

Deno.test("patchMesh snaps a rough mesh to coarse coordinates, in fewer triangles", async () => {
  const mesh = meshOf(rock(20));
  const free = await patchMesh(mesh, { patches: 40 });
  const snapped = await patchMesh(mesh, { patches: 40, snaps: true });
  const shareOnLattice = ({ uvs }: Patching): number =>
    uvs.filter((x) => Number.isInteger(1024 * x)).length / uvs.length;
  assert.ok(shareOnLattice(free) < 0.3 && shareOnLattice(snapped) > 0.95);
  assert.ok(snapped.indices.length < 0.98 * free.indices.length);
  assert.deepEqual(snapped.corners, free.corners);
});

Deno.test("patchMesh keeps its promises on seeded hostile meshes", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(BASES)),
    fc.integer({ min: 2, max: 6 }),
    fc.shuffledSubarray(Object.keys(SPOILERS), { maxLength: 3 }),
    fc.nat(),
    fc.integer({ min: 1, max: 200 }),
    async (base, size, spoilers, seed, patches) => {
      const shape = hostileShape(base, size, spoilers, seed);
      for (const { patching } of [EFFORT.draft, EFFORT.standard]) {
        await checked(joined(shape, TRIANGLE), patches, patching);
      }
    },
  );
  await fc.assert(property, { seed: 2018, numRuns: 70 });
});
