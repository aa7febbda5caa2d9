import assert from "node:assert/strict";
import { BufferAttribute, BufferGeometry, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { DistanceMeter, meshDistance, type Triangles } from "../../bake/compare/mesh_distance.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { Surface } from "../../bench/hausdorff.ts";
import { cube, joined, lattice, meshOf, moved, rock, type Shape, sheet } from "../shapes.ts";
import { assertNear } from "./near.ts";

const SAMPLES = 20_000;
const measure = (a: Shape, b: Shape) => meshDistance(meshOf(a), meshOf(b), SAMPLES);
const scaled = (shape: Shape, by: number) => moved(shape, (point) => point.map((x) => x * by));
const triangle = (...points: number[][]): Shape => ({ points, faces: [[0, 1, 2]] });
const FLAT = sheet(1, 1, 0);

Deno.test("meshDistance gives the known values for nested cubes, at any scale", async () => {
  // Outer to inner: 0.5 over a face, and more over the rim of width 0.5 that is left of 1.5.
  const outerRms = Math.sqrt(0.25 + 2 * 0.5 ** 3 / 3 / 1.5);
  for (const size of [1e-6, 1, 1e6]) {
    const found = await measure(scaled(cube(3), size), scaled(cube(2), 1.5 * size));
    assertNear(found.aToB.hausdorff, 0.5 * size, 1e-5);
    assertNear(found.aToB.rms, 0.5 * size, 1e-5);
    assertNear(found.hausdorff, Math.sqrt(0.75) * size, 1e-3);
    assertNear(found.bToA.rms, outerRms * size, 1e-3);
    assertNear(found.hausdorffShare, 0.25, 1e-3);
    assertNear(found.rmsShare, Math.sqrt((0.25 + outerRms ** 2) / 2 / 12), 1e-3);
  }
});

Deno.test("meshDistance finds a maximum that lies at no vertex and on no edge", async () => {
  // A triangle against its corners, as triangles of no size: the circumcentre is farthest.
  const corners = [[0, 0, 0], [4, 0, 0], [1, 3, 0]], whole = triangle(...corners);
  const dots = joined(...corners.map((point) => triangle(point, point, point)));
  const found = await measure(whole, dots);
  assertNear(found.hausdorff, Math.sqrt(5), 1e-3);
  assert.deepEqual(found.bToA, { hausdorff: 0, rms: 0 });
  // Against its edges, as triangles of no width: the incentre.
  const wire = { points: corners, faces: [[0, 1, 1], [1, 2, 1], [2, 2, 0]] };
  const inradius = 12 / (4 + Math.sqrt(18) + Math.sqrt(10));
  const hollow = await measure(whole, wire);
  assertNear(hollow.hausdorff, inradius, 1e-3);
  assertNear(hollow.aToB.rms, inradius / Math.sqrt(6), 1e-3);
});

Deno.test("meshDistance weighs by area, not by triangles", async () => {
  const crowded = lattice(40, 3, (i, j) => [(i / 40) ** 4, j / 3, (i / 40) ** 4]);
  assertNear((await measure(crowded, FLAT)).aToB.rms, Math.sqrt(1 / 3), 1e-3);
});

Deno.test("meshDistance is 0 for one surface cut two ways, and sees a hair's gap", async () => {
  const turned = (shape: Shape) =>
    moved(shape, ([x, y, z]) => [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z]);
  const { hausdorff, rms } = await measure(turned(cube(7)), turned(cube(5)));
  assert.deepEqual([hausdorff, rms], [0, 0]);
  const meter = await DistanceMeter.from(meshOf(sheet(9, 7, 0)));
  const lifted = meshOf(moved(sheet(4, 5, 0), ([x, y]) => [x, y, 1e-4]));
  assertNear(meter.hausdorffBound(lifted), 1e-4, 0.011);
  assert.ok(meter.isWithin(meshOf(sheet(4, 5, 0)), 0));
});

Deno.test("meshDistance stays exact over needles", async () => {
  const slant = ([x, y, z]: number[]) =>
    [2 * x - y + 2 * z, 2 * x + 2 * y - z, -x + 2 * y + 2 * z].map((value) => value / 3);
  const strip = (rows: number, z: number) =>
    moved(lattice(1, rows, (i, j) => [i, 1e-3 * j / rows, z]), slant);
  const found = await measure(strip(100, 0), strip(37, 1e-4));
  assertNear(found.hausdorff, 1e-4, 5e-3);
  assertNear(found.rms, 1e-4, 5e-3);
});

Deno.test("meshDistance respects origins, and ignores unused vertices", async () => {
  const strays = { points: [[1e9, 0, 0], [NaN, NaN, NaN]], faces: [] };
  const a: Triangles = { ...meshOf(joined(FLAT, strays)), origin: [5e8, -7e8, 6e8] };
  const lowered = moved(FLAT, ([x, y]) => [x, y, -3]);
  const b: Triangles = { ...meshOf(lowered), origin: [5e8, -7e8, 6e8 + 3.001] };
  const found = await meshDistance(a, b, SAMPLES);
  assertNear(found.hausdorff, 0.001, 1e-3);
  assertNear(found.diagonal, Math.sqrt(8), 1e-9);
});

Deno.test("vertexDistances agree with three-mesh-bvh, for trees of every shape", async () => {
  const chance = new Chance(5), point = () => [0, 0, 0].map(() => chance.between(-1, 1));
  const soup = (count: number) =>
    meshOf(joined(...Array.from({ length: count }, () => triangle(point(), point(), point()))));
  const probes = soup(60);
  for (const mesh of [...[1, 3, 4, 5, 16, 17, 65, 257].map(soup), meshOf(rock(12))]) {
    const judge = new MeshBVH(
      new BufferGeometry().setAttribute("position", new BufferAttribute(mesh.positions, 3))
        .setIndex(new BufferAttribute(mesh.indices.slice(), 1)),
    );
    (await DistanceMeter.from(mesh)).vertexDistances(probes).forEach((distance, i) => {
      const hit = judge.closestPointToPoint(new Vector3().fromArray(probes.positions, 3 * i))!;
      assert.ok(Math.abs(distance - hit.distance) < 2e-6, `${distance}, ${hit.distance}`);
    });
  }
});

Deno.test("DistanceMeter brackets what three-mesh-bvh finds, and keeps no candidate", async () => {
  const source = meshOf(rock(10)), coarse = meshOf(rock(3));
  const meter = await DistanceMeter.from(source);
  const sampled = new Surface(source).distanceTo(new Surface(coarse));
  const { hausdorff } = meter.measure(coarse, SAMPLES), bound = meter.hausdorffBound(coarse);
  assert.ok(hausdorff >= 0.999 * sampled && hausdorff < 1.03 * sampled, `${hausdorff / sampled}`);
  assert.ok(bound >= hausdorff && bound <= 1.011 * hausdorff, `${bound / hausdorff}`);
  assert.ok(meter.isWithin(coarse, 1.003 * hausdorff));
  assert.ok(!meter.isWithin(coarse, 0.999 * hausdorff));

  const { bytes } = meter;
  for (let i = 0; i < 50; i++) assert.ok(meter.isWithin(source, hausdorff));
  assert.ok(meter.bytes <= 2 * bytes);
  assert.equal(meter.hausdorffBound(coarse), bound);
});
