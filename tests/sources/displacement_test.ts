import assert from "node:assert/strict";
import type { Mesh } from "../../bake/mesh.ts";
import { displaceMesh } from "../../bake/sources/displace.ts";
import { areaVectors, assertRefused, CUBE_OBJ, load, png, RED_PNG } from "./fixtures.ts";

const SQUARE =
  "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
const SOURCE = { source: "a.obj", displacement: "h.png" };
const NOISE = new Uint16Array(32 * 32).map((_, i) => Math.imul(i * i, 0x9e3779b1) >>> 16);

/** Whether, welded by exact position, every edge is used once in each direction. */
function isClosed({ positions, indices }: Mesh): boolean {
  const points = [...indices].map((i) => positions.subarray(3 * i, 3 * i + 3).join());
  const edges = points.map((from, i) => [from, points[i - i % 3 + (i + 1) % 3]]);
  const known = new Set(edges.map(([from, to]) => `${from} ${to}`));
  return known.size === edges.length && edges.every(([from, to]) => known.has(`${to} ${from}`));
}

Deno.test("displaceMesh makes a vertex for each texel and keeps 16 bits", async () => {
  // Each row is two steps above the one over it.
  const rows = new Uint16Array(64).map((_, i) => 1000 + 2 * (i >> 3));
  const { mesh } = await load(
    { "a.obj": SQUARE, "h.png": png(8, 1, rows), "c.png": RED_PNG },
    { ...SOURCE, height: 65535, color: "c.png" },
  );
  assert.deepEqual([mesh.positions.length / 3, mesh.indices.length / 3], [81, 128]);
  assert.ok(areaVectors(mesh).every(([, , z]) => z === 1 / 128));
  const heights = [1014, 1013, 1011, 1009, 1007, 1005, 1003, 1001, 1000];
  for (let i = 0; i < mesh.positions.length; i += 3) {
    assert.equal(mesh.positions[i + 2], heights[8 * mesh.positions[i + 1]]);
  }
  assert.equal(mesh.materials[0].colorMap!.image.width, 1);
});

Deno.test("displaceMesh keeps a cube closed across seams of unequal density", async () => {
  const small =
    "vt 0.1 0.1\nvt 0.3 0.1\nvt 0.3 0.2\nvt -0.4 0.2\nusemtl small\nf 4/5 1/6 5/7 8/8\n";
  const { mesh } = await load(
    { "a.obj": CUBE_OBJ.replace("f 4/1 1/2 5/3 8/4\n", small), "h.png": png(32, 1, NOISE) },
    { ...SOURCE, height: 0.25 },
  );
  assert.ok(mesh.indices.length / 3 > 5 * 2 * 32 * 32);
  assert.ok(isClosed(mesh));
  mesh.triangleMaterials!.forEach((material, triangle) => {
    if (material === 1) assert.ok(mesh.positions[3 * mesh.indices[3 * triangle]] <= -1);
  });
  assert.ok(mesh.triangleMaterials!.includes(1));
});

Deno.test("displaceMesh stops at its cap, still closed", async () => {
  const { mesh } = await load({ "a.obj": CUBE_OBJ });
  const map = { width: 32, height: 32, channels: 1, maxValue: 65535, data: NOISE };
  const capped = displaceMesh({ ...mesh, uvs: mesh.uvs! }, map, { maxTriangles: 1000 });
  assert.equal(capped.indices.length / 3, 768);
  assert.ok(isClosed(capped));
});

Deno.test("loadMesh refuses to displace a mesh without uvs", async () => {
  const files = { "a.obj": SQUARE.replaceAll(/\/\d/g, "") };
  await assertRefused(files, "Cannot lay h.png on a.obj: the mesh has no uvs", SOURCE);
});
