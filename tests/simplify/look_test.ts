import assert from "node:assert/strict";
import { vec3d } from "wgpu-matrix";
import { simplifyChain } from "../../bake/simplify/chain.ts";
import { pointOf } from "../remesh/measures.ts";
import { cube, lattice, meshOf, sheet, sphere, unwelded } from "../shapes.ts";

const METHODS = ["fit", "qem", "fsimp1", "fsimp2"] as const;

async function reduce(mesh, count, name = "fit") {
  return (await simplifyChain(mesh, [count], { method: { name } }))[0].mesh;
}

function rowOf(values, width, vertex) {
  return [...values.subarray(width * vertex, width * (vertex + 1))];
}

function trianglesOf({ indices }) {
  return Array.from({ length: indices.length / 3 }, (_, t) => rowOf(indices, 3, t));
}

/** A soup whose corners get values from their place and from their face's middle. */
function dressed(shape, attributes) {
  const mesh = meshOf(unwelded(shape));
  const middles = trianglesOf(mesh).map((face) =>
    [0, 1, 2].map((k) => face.reduce((sum, v) => sum + mesh.positions[3 * v + k], 0) / 3)
  );
  for (const [name, valueAt] of Object.entries(attributes)) {
    const rows = [...mesh.indices].map((v, i) => valueAt(pointOf(mesh, v), middles[i / 3 | 0]));
    mesh[name] = Float32Array.from(rows.flat());
  }
  return { mesh, middles };
}

for (const name of METHODS) {
  Deno.test(`${name} keeps uvs on their own side of a seam that goes round`, async () => {
    // One chart, cut open where the angle wraps.
    const turn = ([x, , z]) => Math.atan2(z, x) / (2 * Math.PI) + 0.5;
    const tube = lattice(48, 12, (i, j) => {
      const angle = 2 * Math.PI * (i % 48 / 48 - 0.5);
      return [Math.cos(angle), j / 12, Math.sin(angle)];
    });
    const { mesh: source } = dressed(tube, {
      normals: ([x, , z]) => [x, 0, z],
      uvs: (point, middle) => [turn(point) + Math.round(turn(middle) - turn(point)), point[1]],
      tangents: ([x, , z]) => [-z, 0, x, -1],
    });
    const mesh = await reduce(source, 40, name);
    for (const face of trianglesOf(mesh)) {
      const us = face.map((v) => mesh.uvs[2 * v]);
      assert(Math.max(...us) - Math.min(...us) < 0.25, `${us}`);
      for (const v of face) {
        const point = pointOf(mesh, v), off = mesh.uvs[2 * v] - turn(point);
        assert(Math.abs(off - Math.round(off)) < 0.03, `${off}`);
        assert(Math.abs(mesh.uvs[2 * v + 1] - point[1]) < 0.01);
        assert(Math.abs(vec3d.dot(rowOf(mesh.tangents, 4, v), point)) < 0.2);
        assert.equal(mesh.tangents[4 * v + 3], -1);
      }
    }
  });

  Deno.test(`${name} keeps the line between two materials on a plane`, async () => {
    const { mesh: source, middles } = dressed(sheet(20, 20, 0), {});
    const line = -0.4;
    source.materials = [{ color: [1, 0, 0] }, { color: [0, 0, 1] }];
    source.triangleMaterials = Uint16Array.from(middles, ([x]) => +(x > line));
    const mesh = await reduce(source, 8, name);
    assert.deepEqual(new Set(mesh.triangleMaterials), new Set([0, 1]));
    for (const [t, face] of trianglesOf(mesh).entries()) {
      const side = mesh.triangleMaterials[t] ? 1 : -1;
      assert(face.every((v) => side * (mesh.positions[3 * v] - line) > -1e-4));
    }
  });
}

Deno.test("hard edges stay hard, and smooth normals smooth", async () => {
  const axisOf = (middle, centre) => {
    const offsets = middle.map((x) => x - centre), most = Math.max(...offsets.map(Math.abs));
    return offsets.map((x) => Math.abs(x) === most ? Math.sign(x) : 0);
  };
  const xs = cube(6).points.flat(), centre = (Math.min(...xs) + Math.max(...xs)) / 2;
  const box = await reduce(dressed(cube(6), { normals: (_, at) => axisOf(at, centre) }).mesh, 12);
  assert.equal(box.positions.length / 3, 24);
  assert(box.normals.every((x) => Math.abs(x - Math.round(x)) < 1e-6));

  const ball = await reduce(dressed(sphere(16), { normals: (point) => point }).mesh, 200);
  assert.equal(ball.positions.length / 3, 102);
  for (let v = 0; v < 102; v++) {
    assert(vec3d.dot(rowOf(ball.normals, 3, v), vec3d.normalize(pointOf(ball, v))) > 0.98);
  }
});

Deno.test("the default spends triangles on a plane where its colours or uvs bend", async () => {
  const shape = sheet(40, 40, 0), ridge = ([x]) => Math.max(0, 1 - 5 * Math.abs(x + 0.4));
  for (const [name, width] of [["colors", 3], ["uvs", 2]] as const) {
    const valueAt = (point) => [ridge(point), point[1], 0].slice(0, width);
    const mesh = await reduce(dressed(shape, { [name]: valueAt }).mesh, 30);
    for (const face of trianglesOf(mesh)) {
      const mean = (of) => face.reduce((sum, v) => sum + of(v), 0) / 3;
      const wanted = ridge([mean((v) => mesh.positions[3 * v])]);
      assert(Math.abs(mean((v) => mesh[name][width * v]) - wanted) < 0.05, name);
    }
  }
});
