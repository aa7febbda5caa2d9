import assert from "node:assert/strict";
import * as fc from "fast-check";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { moveSurface } from "../../bake/revise/move_surface.ts";
import { welded } from "../../bake/sources/weld.ts";
import { assertPatches } from "../patching/contract.ts";
import { BASES, hostileShape, SPOILERS } from "../patching/hostile_shapes.ts";
import { meshOf, moved, ribbon, rock, type Shape, sheet, unwelded } from "../shapes.ts";

async function patched(shape: Shape, patches = 12) {
  const mesh = meshOf(shape);
  return { welded: welded(mesh), surface: await patchMesh(mesh, { patches, snaps: true }) };
}

Deno.test("moveSurface gives a sound patching of the moved mesh, however hostile", async () => {
  const shapes = fc.record({
    base: fc.constantFrom(...Object.keys(BASES)),
    spoilers: fc.subarray(Object.keys(SPOILERS), { maxLength: 2 }),
    seed: fc.nat(1000),
  });
  let followed = 0;
  await fc.assert(
    fc.asyncProperty(shapes, async ({ base, spoilers, seed }) => {
      const shape = hostileShape(base, 6, spoilers, seed), before = await patched(shape);
      const xs = shape.points.map(([x]) => Math.fround(x)).sort((a, b) => a - b);
      const from = xs[xs.length * 0.7 | 0];
      const positions = meshOf(shape).positions;
      for (let i = 0; i < positions.length; i += 3) {
        positions[i + 1] += Math.max(positions[i] - from, 0) / 4;
      }
      const mesh = { ...meshOf(shape), positions }, after = moveSurface(before, mesh);
      // Rounding may bring two vertices together.
      if (!after) return;
      followed++;
      assertPatches(mesh, after.surface);
    }),
    { seed: 5, numRuns: 60 },
  );
  assert.ok(followed > 50, `only ${followed} edits were followed`);
});

Deno.test("moveSurface rounds as the patcher does, at the middles of chords too", async () => {
  for (const shape of [rock(8), ribbon(60)]) {
    // There and back, so that every vertex is worked out again.
    const before = await patched(shape);
    const away = moveSurface(before, meshOf(moved(shape, ([x, y, z]) => [2 * x + 1, y, z])))!;
    assert.equal(away.moved.length, before.surface.corners.length / 3);
    assert.deepEqual(moveSurface(away, meshOf(shape))!.surface.positions, before.surface.positions);
  }
  assert.ok((await patched(ribbon(60))).surface.middles.length > 0);
});

Deno.test("moveSurface goes by triangles' corners, and not by vertices' numbers", async () => {
  const shape = rock(6), before = await patched(shape);
  assert.deepEqual(moveSurface(before, meshOf(unwelded(shape)))!.moved, []);
});

Deno.test("moveSurface refuses triangles that are added, turned, torn apart or joined", async () => {
  const shape = sheet(8), before = await patched(shape), { points, faces } = shape;
  const edits: Record<string, Shape> = {
    fewer: { points, faces: faces.slice(1) },
    turned: { points, faces: faces.with(40, faces[40].toReversed()) },
    torn: moved(unwelded(shape), ([x, y, z], i) => [x, y, i === 120 ? 1 : z]),
    joined: moved(shape, (point, i) => i === 0 ? points.at(-1)! : point),
  };
  for (const [name, edited] of Object.entries(edits)) {
    assert.equal(moveSurface(before, meshOf(edited)), undefined, name);
  }
});
