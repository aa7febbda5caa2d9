import assert from "node:assert/strict";
import { weldedNormals, withSmoothNormals } from "../../bake/sources/normals.ts";
import { areaVectors, atCorners, CUBE_OBJ, load } from "./fixtures.ts";

Deno.test("withSmoothNormals keeps a cube's faces flat", async () => {
  const { mesh } = await load({ "a.obj": CUBE_OBJ.replaceAll(/\/\d/g, "") });
  const faceNormals = areaVectors(mesh).map((area) => area.map((value) => value / 2));
  assert.equal(mesh.positions.length / 3, 24);
  assert.deepEqual(atCorners(mesh, "normals"), faceNormals.flatMap((n) => [n, n, n]));
});

Deno.test("withSmoothNormals is smooth across unwelded triangles and ignores slivers", () => {
  // A low roof whose ridge runs along z; the last triangle has no area.
  const left = [0, 0, 0, -4, -1, 0, 0, 0, 1], right = [-0, 0, 0, 0, 0, 1, 4, -1, 0];
  const mesh = withSmoothNormals({
    origin: [0, 0, 0],
    positions: new Float32Array([...left, ...right]),
    indices: new Uint32Array([0, 1, 2, 3, 4, 5, 0, 2, 2]),
    materials: [],
  });
  const up = [0, 1, 0];
  assert.deepEqual(
    atCorners(mesh, "normals"),
    [up, [-0.2425, 0.9701, 0], up, up, up, [0.2425, 0.9701, 0], up, up, up],
  );
});

Deno.test("weldedNormals points along a cube's diagonals however its faces are cut", async () => {
  const { mesh } = await load({ "a.obj": CUBE_OBJ });
  const normals = weldedNormals(mesh.positions, mesh.indices);
  assert.deepEqual(
    atCorners({ ...mesh, normals }, "normals"),
    atCorners(mesh, "positions").map((corner) => corner.map((value) => value * 0.5774)),
  );
});

Deno.test("withSmoothNormals is smooth across a seam that rounding has left open", () => {
  const left = [0, 0, 0, -4, -1, 0, 0, 0, 1], right = [1e-5, 0, 0, 0, 1e-5, 1, 4, -1, 0];
  const positions = new Float32Array([...left, ...right]),
    indices = Uint32Array.of(0, 1, 2, 3, 4, 5);
  const { normals } = withSmoothNormals({ origin: [0, 0, 0], positions, indices, materials: [] });
  assert.ok(Math.abs(normals[0]) < 1e-4 && Math.abs(normals[9]) < 1e-4);
});
