import assert from "node:assert/strict";
import { contentsOf } from "../../bake/bake.ts";
import { levelsOf } from "../../bake/levels/level_store.ts";
import { setOutlineNormals } from "../../bake/levels/outline_normals.ts";
import { bakeMaps } from "../../bake/maps/bake_maps.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { measureLevels } from "../../bake/metric/measure_levels.ts";
import { withCornerNeighbors } from "../../bake/patching/stars.ts";
import { editOf } from "../../bake/revise/edit.ts";
import { heightfieldMesh } from "../../bake/sources/heightmap.ts";
import { copyShared } from "../../bake/workers/share.ts";
import { bytesOf, type Workpiece } from "../../bake/workpiece.ts";
import { noise } from "../noise.ts";
import { assertPatches } from "../patching/contract.ts";
import { cube, joined, meshOf, moved, rock } from "../shapes.ts";
import { baked, pool, revised, stroked } from "./edits.ts";

const ignore = () => {};
const SIDE = 49;

function painted(mesh: Mesh, seed: number, side = 32): Mesh {
  const image = { width: side, height: side, data: noise(4 * side * side, seed) };
  const colorMap = { image, wrapU: "repeat", wrapV: "repeat" } as const;
  const uvs = mesh.positions.filter((_, i) => i % 3 < 2);
  return { ...mesh, uvs, materials: [{ color: [1, 1, 1], colorMap }] };
}

function hills(height: (x: number, z: number) => number = () => 0): Mesh {
  const heights = new Float32Array(SIDE * SIDE).map((_, i) => {
    const [x, z] = [i % SIDE, i / SIDE | 0];
    return 3 * Math.sin(x / 5) * Math.cos(z / 7) + height(x, z);
  });
  return heightfieldMesh({ heights, columns: SIDE, rows: SIDE, size: [48, 48] });
}

function checksums({ pages }: Workpiece, kind: string): number[] {
  return pages.filter(({ page }) => page.kind === kind).map(({ page }) => page.checksum);
}

const ROCK = painted(meshOf(rock(24)), 1);
const BEFORE = await baked(ROCK, { patches: 150 });

/** All that follows from the levels and the mesh, worked out for every patch. */
async function assertNothingIsStale(before: Workpiece, mesh: Mesh): Promise<void> {
  const { edit, after } = await revised(before, mesh);
  assert.ok(!edit.needsNewMaps && edit.changed.length > 0);
  const workshop = { ...after, store: copyShared(after.store) };
  await setOutlineNormals(workshop, edit.mesh, pool);
  const errors = await measureLevels(workshop, pool, ignore);
  const mapPages = bakeMaps(edit.mesh, edit.surface, after.maps, pool);
  // Tiers are kept, and tests/tiers has their bound.
  const tierPages = after.pages.filter(({ page }) => page.kind === "tier");
  const prepared = { ...edit, ...after.header, bounds: edit.bounds, mapPages, tierPages };
  const maps = Promise.resolve(after.maps);
  const whole = await contentsOf({ ...prepared, maps }, { ...workshop, errors }, pool, ignore);
  assert.deepEqual(after.pages.map(({ page }) => page), whole.pages.map(({ page }) => page));
  assert.deepEqual(after.header, whole.header);
}

Deno.test("revise builds only the patches that moved, and leaves the earlier bake alone", async () => {
  const bytes = bytesOf(BEFORE), store = copyShared(BEFORE.store);
  const { edit, after } = await revised(BEFORE, stroked(ROCK, 300, 0.2, [0, 0.1, 0]));
  assert.ok(edit.moved.length > 1 && edit.moved.length < 15, `${edit.moved.length} moved`);
  const near = withCornerNeighbors(edit.surface, edit.moved);
  for (let patch = 0; patch < after.header.patches; patch++) {
    const [old, now] = [BEFORE, after].map((bake) => levelsOf(bake, patch));
    const shapeOf = (levels: typeof old) => levels.map(({ uvs, positions }) => [uvs, positions]);
    if (edit.moved.includes(patch)) assert.notDeepEqual(shapeOf(now), shapeOf(old));
    else assert.deepEqual(shapeOf(now), shapeOf(old));
    if (!near.includes(patch)) assert.deepEqual(now, old);
  }
  assert.ok(after.pages.some((page) => BEFORE.pages.includes(page)));
  assert.deepEqual([bytesOf(BEFORE), BEFORE.store], [bytes, store]);
});

Deno.test("revise gives the errors, normals, maps and pages that redoing all of them would", async () => {
  await assertNothingIsStale(BEFORE, stroked(ROCK, 900, 0.25, [0.1, 0, 0.05]));
  const paper = await baked(meshOf(rock(8)), { patches: 8, layout: "paper" });
  await assertNothingIsStale(paper, stroked(meshOf(rock(8)), 30, 0.1, [0.05, 0, 0]));
});

Deno.test("revise follows vertex colours, and the normals of triangles drawn as they are", async () => {
  const mesh = meshOf(joined(rock(12), moved(cube(), ([x, y, z]) => [x / 4 + 2, y / 4, z / 4])));
  const colors = mesh.positions.map(Math.abs), before = await baked({ ...mesh, colors });
  await assertNothingIsStale(before, { ...mesh, colors: colors.with(50, 1) });
  const normals = mesh.normals.slice();
  normals.set([0.6, 0.8, 0], normals.length - 3);
  await assertNothingIsStale(before, { ...mesh, colors, normals });
});

Deno.test("revise makes a fresh bake's maps for a new texture, and no geometry", async () => {
  for (const mesh of [painted(ROCK, 2), painted(ROCK, 1, 256), meshOf(rock(24))]) {
    const { edit, after } = await revised(BEFORE, mesh);
    assert.deepEqual(edit.moved, []);
    const levels = ({ pages }: Workpiece) => pages.filter(({ page }) => "level" in page);
    assert.ok(levels(after).every((page) => BEFORE.pages.includes(page)));
    assert.notDeepEqual(checksums(after, "map"), checksums(BEFORE, "map"));
    assert.deepEqual(bytesOf(after), bytesOf(await baked(mesh, { patches: 150 })));
  }
});

Deno.test("editOf asks for new maps once a patch needs a much finer tile", async () => {
  const mesh = painted(meshOf(rock(8)), 1, 256), before = await baked(mesh, { patches: 40 });
  const needsNewMaps = async (times: number) => {
    const uvs = mesh.uvs!.map((value) => times * value);
    return (await editOf(before, asPending({ ...mesh, uvs })))!.needsNewMaps;
  };
  assert.deepEqual([await needsNewMaps(1.1), await needsNewMaps(8)], [false, true]);
});

Deno.test("revise follows a heightmap's edit, though that turns its diagonals", async () => {
  const before = await baked(hills(), { patches: 60 });
  const mesh = hills((x, z) => Math.max(4 - Math.hypot(x - 30, z - 12), 0));
  assert.notDeepEqual(mesh.indices, hills().indices);
  const { edit, after } = await revised(before, mesh);
  assert.ok(edit.moved.length < 15 && !edit.isWornOut);
  assertPatches({ positions: mesh.positions, indices: hills().indices }, after.surface);
});

Deno.test("editOf counts wear over all edits, and refuses a mesh that has left its grid", async () => {
  let [before, mesh] = [BEFORE, ROCK];
  const isWornOut = [];
  for (const vertex of [300, 900, 1500, 2100, 2700]) {
    const { edit, after } = await revised(before, mesh = stroked(mesh, vertex, 0.8, [0, 0.02, 0]));
    isWornOut.push(edit.isWornOut);
    before = after;
  }
  assert.deepEqual([isWornOut[0], isWornOut.at(-1)], [false, true]);

  for (const move of [(x: number) => 5 * x, (x: number) => x / 5, (x: number) => x + 50]) {
    const far = { ...ROCK, positions: ROCK.positions.map(move) };
    assert.equal(await editOf(BEFORE, asPending(far)), undefined);
  }
  assert.equal(await editOf(BEFORE, asPending({ ...ROCK, origin: [1, 0, 0] })), undefined);
});

Deno.test("editOf follows a closed part that is turned round, and not one that is mirrored", async () => {
  const withPart = (x: number, y: number) =>
    meshOf(joined(rock(12), moved(rock(4), (p) => [x * p[0] / 4 + 2, y * p[1] / 4, p[2] / 4])));
  const before = await baked(withPart(1, 1));
  assert.ok(await editOf(before, asPending(withPart(-1, -1))));
  assert.equal(await editOf(before, asPending(withPart(-1, 1))), undefined);
});
