import assert from "node:assert/strict";
import * as fc from "fast-check";
import { vec3d } from "wgpu-matrix";
import { meshDistance } from "../../bake/compare/mesh_distance.ts";
import { simplifyChain, whyNoFewer } from "../../bake/simplify/chain.ts";
import { simplifyWithin } from "../../bake/simplify/within_error.ts";
import { simplified, weldedForPeer } from "../../bench/lod_chain.ts";
import { halfRefined, roundedSoup, scaled, strewn } from "../awkward/shapes.ts";
import { BASES, hostileShape, SPOILERS } from "../patching/hostile_shapes.ts";
import { eulerOf, facesOf, facingAngles, pointOf, pointsOf } from "../remesh/measures.ts";
import * as shapes from "../shapes.ts";

const { cube, joined, meshOf, rock, sheet, sphere, terrain, torus } = shapes;
const METHODS = ["fit", "qem", "fsimp1", "fsimp2"] as const;

async function reduce(mesh, count, name = "fit", options = {}) {
  return (await simplifyChain(mesh, [count], { method: { name }, ...options }))[0];
}

/** Each face's middle and its normal. */
function facets(mesh) {
  return facesOf(mesh).map((face) => {
    const [a, b, c] = face.map((vertex) => pointOf(mesh, vertex));
    const normal = vec3d.normalize(vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a)));
    return { middle: vec3d.divScalar(vec3d.add(vec3d.add(a, b), c), 3), normal };
  });
}

function isClosed(mesh) {
  return facingAngles(mesh).every((angles) => angles.length === 2);
}

for (const name of METHODS) {
  Deno.test(`${name} reaches its count, and keeps a rock closed and unfolded`, async () => {
    const { mesh, triangles } = await reduce(meshOf(rock(24)), 300, name);
    assert.deepEqual([triangles, mesh.indices.length, eulerOf(mesh)], [300, 900, 2]);
    assert(isClosed(mesh));
    assert(facets(mesh).every(({ middle, normal }) => vec3d.dot(middle, normal) > 0));
  });

  Deno.test(`${name} finds the 12 triangles of a cube`, async () => {
    const source = meshOf(cube(8)), { mesh, triangles } = await reduce(source, 12, name);
    assert.equal(triangles, 12);
    assert((await meshDistance(source, mesh)).hausdorffShare < 1e-5);
  });

  Deno.test(`${name} keeps a terrain's outline, and every face up`, async () => {
    const source = terrain(49), { mesh } = await reduce(source, 200, name);
    const footprint = (of) =>
      facesOf(of).reduce((sum, face) => {
        const [a, b, c] = face.map((vertex) => pointOf(of, vertex));
        return sum + Math.abs(vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a))[1]);
      }, 0);
    assert(Math.abs(footprint(mesh) / footprint(source) - 1) < 1e-4);
    assert(facets(mesh).every(({ normal }) => normal[1] > 0));
  });

  Deno.test(`${name} makes sound triangles of any soup`, async () => {
    const spoilers = fc.subarray(Object.keys(SPOILERS), { maxLength: 3 });
    const bases = fc.constantFrom(...Object.keys(BASES));
    await fc.assert(
      fc.asyncProperty(bases, spoilers, fc.nat(999), async (base, spoilt, seed) => {
        const source = meshOf(hostileShape(base, 3 + seed % 8, spoilt, seed)),
          count = 1 + seed % 90;
        const { mesh, triangles } = await reduce(source, count, name);
        assert(triangles > 0 && triangles <= Math.max(count, 40), `${triangles}`);
        assert(mesh.positions.every(Number.isFinite) && mesh.normals.every(Number.isFinite));
        assert.equal(new Set(mesh.indices).size, mesh.positions.length / 3);
      }),
      { seed: 7, numRuns: 25 },
    );
  });
}

Deno.test("the default is nearer to a rock than QEM and meshoptimizer are", async () => {
  const source = meshOf(rock(40, 3, 0.3));
  const ours = await meshDistance(source, (await reduce(source, 400)).mesh);
  const qem = await meshDistance(source, (await reduce(source, 400, "qem")).mesh);
  const { positions, indices } = source;
  const peer = await meshDistance({ positions, indices }, simplified(weldedForPeer(source), 400));
  for (const other of [qem, peer]) {
    assert(ours.hausdorff < 0.9 * other.hausdorff && ours.rms < 0.9 * other.rms);
  }
});

Deno.test("weights draw QEM's triangles to where they are high", async () => {
  const source = meshOf(sphere(24));
  const weights = source.positions.filter((_, i) => i % 3 === 0).map((x) => x > 0 ? 1 : 1 / 27);
  const [{ mesh }] = await simplifyChain(source, [400], { method: { name: "qem", weights } });
  const heavy = facets(mesh).filter(({ middle }) => middle[0] > 0).length;
  // A cluster's error goes with its area cubed, so the density is three times as high.
  assert(heavy > 270 && heavy < 330, `${heavy}`);
});

Deno.test("unwelded, rounded and T-joined input comes out closed", async () => {
  const shape = rock(12);
  for (const torn of [shapes.unwelded(shape), roundedSoup(shape, 6), halfRefined(cube(6))]) {
    const { mesh, triangles } = await reduce(meshOf(torn), 100);
    assert.deepEqual([triangles, eulerOf(mesh), isClosed(mesh)], [100, 2, true]);
  }
});

Deno.test("the error is the same share at any size and place", async () => {
  const shares = [];
  for (const [factor, offset] of [[1, 0], [1e-9, 0], [1e12, 0], [1, 900]]) {
    const source = meshOf(scaled(rock(16), factor, [offset, 0, -offset]));
    shares.push((await meshDistance(source, (await reduce(source, 200)).mesh)).rmsShare);
  }
  assert(Math.max(...shares) < 1.15 * Math.min(...shares), `${shares}`);
});

Deno.test("a locked border keeps every vertex to the bit, and says so if it is too long", async () => {
  const source = meshOf(scaled(sheet(20), 0.37, [3.1, -0.2, 0]));
  const rim = (mesh) => {
    const edges = facesOf(mesh).flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]);
    const all = new Set(edges.map(String));
    return edges.filter(([a, b]) => !all.has(`${b},${a}`)).map(([a]) => `${pointOf(mesh, a)}`)
      .sort();
  };
  const options = { locksBorder: true };
  for (const count of [150, 10]) {
    const level = await reduce(source, count, "fit", options);
    assert.deepEqual(rim(level.mesh), rim(source));
    assert(count === 150 ? level.triangles <= 150 : /locked/.test(whyNoFewer(level, options)));
  }
});

Deno.test("a handle stays while there is room for it, and specks go when there is not", async () => {
  assert.equal(eulerOf((await reduce(meshOf(torus(48, 24)), 60)).mesh), 0);
  const dusty = meshOf(joined(rock(16), ...strewn(cube(), 200, 0.004)));
  const { triangles, topology } = await reduce(dusty, 300);
  assert(triangles <= 300 && triangles > 290 && topology.parts <= 8, JSON.stringify(topology));
  const whole = await reduce(dusty, 300, "fit", { keepsParts: true });
  assert.match(whyNoFewer(whole, {}), /201 parts/);
});

Deno.test("each level of a chain is as good as one that is made alone", async () => {
  const source = meshOf(rock(24)), levels = await simplifyChain(source, [2000, 600, 100]);
  assert.deepEqual(levels.map(({ triangles }) => triangles), [2000, 600, 100]);
  const chained = await meshDistance(source, levels[2].mesh);
  assert(chained.rms < 1.15 * (await meshDistance(source, (await reduce(source, 100)).mesh)).rms);
});

Deno.test("a level for an error is within it, and not far within", async () => {
  const source = meshOf(rock(20));
  for (const name of ["fit", "fsimp1"] as const) {
    const level = await simplifyWithin(source, 0.02, { method: { name } });
    const { hausdorff } = await meshDistance(source, level.mesh);
    assert(hausdorff <= level.error && level.error <= 0.02 && hausdorff > 0.014, `${hausdorff}`);
  }
  assert.equal(await simplifyWithin(meshOf(sphere(4)), 1e-5), undefined);
  assert.equal(pointsOf((await simplifyWithin(meshOf(cube(6)), 1e-3)).mesh).length, 8);
});
