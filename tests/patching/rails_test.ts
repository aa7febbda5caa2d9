import assert from "node:assert/strict";
import { vec3d } from "wgpu-matrix";
import type { Mesh } from "../../bake/mesh.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { patchCount, type PatchedSurface, pieceOf } from "../../bake/patching/patched_surface.ts";
import { areaVectors } from "../sources/fixtures.ts";
import { lathe, meshOf, moved, pretzel, rock, type Shape } from "../shapes.ts";
import { assertPatches } from "./contract.ts";

/** A can whose lids are zigzags of triangles between points of their rims, as CAD exporters cut. */
function zigzagCan(around: number): Shape {
  const { points, faces } = lathe(around, [[1, 0], [1, 1]]);
  for (let a = 0, b = around - 1; b - a > 1;) {
    const face = (a + b) % 2 ? [a, ++a, b] : [a, b - 1, b--];
    faces.push(face.toReversed(), face.map((vertex) => vertex + around + 1));
  }
  return { points, faces };
}

/** How many edges of over 40° lie inside pieces. */
function hardEdgesWithin(mesh: Mesh, surface: PatchedSurface): number {
  const normals = areaVectors(mesh).map((area) => vec3d.scale(area, 1 / vec3d.length(area)));
  let count = 0;
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const { indices, sourceTriangles } = pieceOf(surface, patch),
      beside = new Map<string, number>();
    indices.forEach((from, i) => {
      const to = indices[i % 3 === 2 ? i - 2 : i + 1], own = sourceTriangles[i / 3 | 0];
      const other = beside.get(`${to} ${from}`) ?? own;
      if (vec3d.dot(normals[own], normals[other]) < Math.cos(0.7)) count++;
      beside.set(`${from} ${to}`, own);
    });
  }
  return count;
}

const PARTS: Record<string, Shape> = {
  "a sheared slab with holes": moved(pretzel(2, 5), ([x, y, z]) => [x + y / 3, y, z + x / 5]),
  "a chamfered bush": lathe(90, [[.4, 0], [1, 0], [1, .8], [.8, 1], [.4, 1], [.4, 0]]),
  "a can with zigzag lids": zigzagCan(120),
};

for (const [name, shape] of Object.entries(PARTS)) {
  Deno.test(`patchMesh lays the hard edges of ${name} along sides`, async () => {
    const mesh = meshOf(shape), surface = await patchMesh(mesh, { patches: 80, snaps: true });
    assertPatches(mesh, surface);
    assert.ok(surface.isMachined && patchCount(surface) <= 100, `${patchCount(surface)} patches`);
    assert.equal(hardEdgesWithin(mesh, surface), 0);
  });
}

Deno.test("patchMesh does not take a rough rock's sharp edges for hard ones", async () => {
  const mesh = meshOf(rock(12, 3, 0.3));
  const surface = await patchMesh(mesh, { patches: 80, snaps: true });
  assert.ok(!surface.isMachined && hardEdgesWithin(mesh, surface) > 0);
});

Deno.test("patchMesh gives up rails that would multiply the patches", async () => {
  const steps = Array.from({ length: 40 }, (_, j) => [1 + (j >> 1) % 2 / 50, (j + 1 >> 1) / 50]);
  const mesh = meshOf(lathe(40, steps));
  assert.ok((await patchMesh(mesh, { patches: 2400, snaps: true })).isMachined);
  const surface = await patchMesh(mesh, { patches: 40, snaps: true });
  assert.ok(!surface.isMachined && patchCount(surface) <= 60, `${patchCount(surface)} patches`);
});
