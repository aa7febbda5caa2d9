import assert from "node:assert/strict";
import { meshDistance } from "../../bake/compare/mesh_distance.ts";
import { remesh } from "../../bake/remesh/remesh.ts";
import { flipped, halfRefined, roundedSoup, scaled, strewn } from "../awkward/shapes.ts";
import {
  cube,
  joined,
  meshOf,
  moebius,
  moved,
  pretzel,
  rock,
  type Shape,
  sheet,
  sphere,
  spoiled,
  torus,
  unmatchedEdges,
  unwelded,
  voxels,
} from "../shapes.ts";
import { eulerOf, facingAngles, pointsOf } from "./measures.ts";

const VERTICES = 200;

Deno.test("remesh covers a ball with near-equilateral Delaunay triangles", async () => {
  const { mesh } = await remesh(meshOf(sphere(12)), { vertices: VERTICES });
  const angles = facingAngles(mesh);
  assert.equal(pointsOf(mesh).length, VERTICES);
  assert(pointsOf(mesh).every((point) => Math.abs(Math.hypot(...point) - 1) < 0.01));
  assert(angles.every(([a, b]) => a + b < 180.1));
  assert(Math.min(...angles.flat()) > 35, `${Math.min(...angles.flat())}`);
});

/** Each with the Euler number that it has once it is mended. */
const CLOSED: Record<string, [Shape, number]> = {
  "a ring": [torus(24, 12), 0],
  "a slab with two holes": [pretzel(2, 1), -2],
  "a soup": [unwelded(rock(6)), 2],
  "a rounded soup": [roundedSoup(rock(6), 6), 2],
  "a cube with T-junctions": [halfRefined(cube(2)), 2],
  "a rock with faces turned over": [flipped(rock(6), 0.3), 2],
  "a rock with repeated and empty faces": [
    spoiled(rock(6), 0.2, (f) => [f, f, f.with(0, f[1])]),
    2,
  ],
  "a tiny rock": [scaled(rock(6), 1e-6), 2],
  "a large, far rock": [scaled(rock(6), 1e4, [1e6, 0, 0]), 2],
  "a thin plate": [moved(cube(), ([x, y, z]) => [x, y, z / 200]), 2],
};

for (const [name, [shape, euler]] of Object.entries(CLOSED)) {
  Deno.test(`remesh keeps ${name} closed, with its topology and shape`, async () => {
    const source = meshOf(shape), { mesh } = await remesh(source, { vertices: VERTICES });
    assert.equal(pointsOf(mesh).length, VERTICES);
    assert.deepEqual(unmatchedEdges(mesh.positions, mesh.indices), []);
    assert.equal(eulerOf(mesh), euler);
    assert(Math.min(...facingAngles(mesh).flat()) > 0.1);
    const { hausdorffShare } = await meshDistance(source, mesh, 500);
    assert(hausdorffShare < 0.025, `${hausdorffShare}`);
  });
}

Deno.test("remesh keeps edges, corners and borders exactly, even where cubes touch", async () => {
  for (const shape of [cube(), voxels([[0, 0, 0], [1, 1, 0]]), sheet(1, 1, 0)]) {
    const source = meshOf(shape), { mesh } = await remesh(source, { vertices: VERTICES });
    assert((await meshDistance(source, mesh, 500)).hausdorffShare < 1e-5);
    assert(mesh.normals.every((it) => Math.abs(it - Math.round(it)) < 1e-4));
  }
});

Deno.test("remesh follows a band that has one side", async () => {
  const source = meshOf(moebius(40, 4)), { mesh } = await remesh(source, { vertices: VERTICES });
  assert((await meshDistance(source, mesh, 500)).hausdorffShare < 0.02);
});

Deno.test("remesh's density goes with the curvature to the power of its gamma", async () => {
  // The small ball has a quarter of the area, and twice the curvature.
  const source = meshOf(joined(sphere(8), scaled(sphere(8), 0.5, [3, 0, 0])));
  const shares = [];
  for (const curvatureGamma of [0, 1, 2]) {
    const { mesh } = await remesh(source, { vertices: VERTICES, curvatureGamma });
    shares.push(pointsOf(mesh).filter(([x]) => x > 2).length / VERTICES);
  }
  // Each curvature has a quarter of their mean added, so their ratio is 2.3 / 1.3.
  shares.forEach((share, gamma) => {
    assert(Math.abs(share - 1 / (1 + 4 * (1.3 / 2.3) ** gamma)) < 0.04, `${shares}`);
  });
});

Deno.test("remesh leaves out specks that would starve the body, and keeps a few", async () => {
  for (const [count, specks] of [[200, 195], [5, 0]]) {
    const source = meshOf(joined(sphere(8), ...strewn(cube(), count, 0.002)));
    const made = await remesh(source, { vertices: VERTICES });
    assert.deepEqual([made.specks, made.vertices], [specks, VERTICES]);
    assert.deepEqual(unmatchedEdges(made.mesh.positions, made.mesh.indices), []);
    assert.equal(eulerOf(made.mesh), 2 * (1 + count - specks));
  }
});

Deno.test("remesh passes its count sooner than lose a handle, or a heap of gravel", async () => {
  const ring = await remesh(meshOf(torus(12, 6)), { vertices: 4 });
  assert(ring.vertices >= 7);
  assert.equal(eulerOf(ring.mesh), 0);
  const gravel = await remesh(meshOf(joined(...strewn(cube(), 30, 0.05))), { vertices: 20 });
  assert.equal(eulerOf(gravel.mesh), 2 * 30);
});
