import assert from "node:assert/strict";
import { bakeMesh } from "../../bake/bake.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { moveSurface } from "../../bake/revise/move_surface.ts";
import { welded } from "../../bake/sources/weld.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { flipped, halfRefined, roundedSoup, scaled } from "../awkward/shapes.ts";
import { joined, lattice, meshOf, moved, rock, type Shape, sheet } from "../shapes.ts";
import { assertPatches, eulerCharacteristic } from "./contract.ts";

/** Two strips that meet along x = 0 at both ends, and nowhere between. */
const STAGGERED = joined(
  lattice(4, 7, (i, j) => [i / 4 - 1, j / 7, 0]),
  lattice(4, 11, (i, j) => [i / 4, j / 11, i / 8]),
);

/** Name, shape, and the Euler characteristic that it has once mended. */
const CASES: [string, Shape, number][] = [
  ["closes a soup of six decimals", roundedSoup(rock(8), 6), 2],
  ["closes a soup of four decimals", roundedSoup(rock(8), 4), 2],
  ["closes T-junctions", halfRefined(rock(8)), 2],
  ["closes T-junctions in a soup", roundedSoup(halfRefined(rock(8)), 6), 2],
  ["zips a seam whose sides are cut differently", STAGGERED, 1],
  ["leaves apart two sheets a hair apart", joined(sheet(9), scaled(sheet(9), 1, [0, 0, 1e-5])), 2],
  ["leaves a real gap open", joined(sheet(9, 9, 0), scaled(sheet(9, 9, 0), 1, [2.002, 0, 0])), 2],
];

for (const [name, shape, euler] of CASES) {
  Deno.test(`patchMesh ${name}`, async () => {
    const mesh = meshOf(shape), surface = await patchMesh(mesh, { patches: 30, snaps: true });
    assertPatches(mesh, surface);
    assert.equal(eulerCharacteristic(surface), euler);
    assert.equal(surface.sourceTriangleCount, shape.faces.length);
  });
}

Deno.test("bakeMesh counts the width of a mended gap as error", async () => {
  const gap = 3e-4, square = sheet(20, 20, 0);
  const mesh = meshOf(joined(square, scaled(square, 1, [2 + gap, 0, 0])));
  const bytes = await bakeMesh(mesh, "mesh", { quality: "draft", threads: 1 });
  const { levels } = (await Bundle.open(memorySource("mesh.tess", bytes))).header;
  const { maxError } = levels.at(-1)!;
  assert.ok(maxError >= gap && maxError < 2 * gap, `${maxError}`);
});

Deno.test("moveSurface refuses an edit that moves a mended seam", async () => {
  const mesh = meshOf(STAGGERED);
  const before = { welded: welded(mesh), surface: await patchMesh(mesh, { patches: 30 }) };
  const lifted = (x: number) => ({
    ...mesh,
    positions: mesh.positions.map((z, i) => i % 3 === 2 && mesh.positions[i - 2] === x ? z + 1 : z),
  });
  assert.ok(moveSurface(before, lifted(1))!.moved.length > 0);
  assert.equal(moveSurface(before, lifted(0)), undefined);
});

Deno.test("patchMesh takes sheets back to back for a shell, and not sheets that cross", async () => {
  const wave = (height: number, lift: number) =>
    moved(sheet(24, 24, 0), ([x, y]) => [x, y, lift + height * Math.sin(2 * Math.PI * x)]);
  const showsBacks = async (height: number) => {
    const mesh = meshOf(joined(wave(0.3, 0), flipped(wave(height, -1e-3))));
    return (await patchMesh(mesh, { patches: 40 })).showsBackFaces;
  };
  assert.deepEqual([await showsBacks(0.3), await showsBacks(-0.3)], [false, true]);
});
