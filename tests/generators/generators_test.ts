import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { boundsOf } from "../../bake/bounds.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { generateMesh, GENERATOR_NAMES } from "../../bake/sources/generators/mod.ts";
import { firstAtPosition } from "../../bake/sources/weld.ts";
import { diagonalOf } from "../../bundle/vector.ts";

const SEED = 7;

/** The published triangle count; the way an open model faces; the box's diagonal. */
const EXPECTED: Record<string, { triangles: number; facing?: number; diagonal: number }> = {
  asteroid: { triangles: 491_520, diagonal: 2 },
  bricks: { triangles: 786_432, facing: 2, diagonal: 2 },
  seashell: { triangles: 1_474_560, diagonal: 2 },
  terrain: { triangles: 786_432, facing: 1, diagonal: 2.85 },
};

/** What the triangles add up to, and the worst of them. `facing` is an axis. */
function measure({ positions: p, normals, indices }: Mesh, facing = 0) {
  let volume = 0, smallestArea = Infinity, leastFacing = Infinity, againstNormal = 0;
  for (let i = 0; i < indices.length; i += 3) {
    const a = 3 * indices[i], b = 3 * indices[i + 1], c = 3 * indices[i + 2];
    let squared = 0, alongNormal = 0;
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3, z = (x + 2) % 3;
      const cross = (p[b + y] - p[a + y]) * (p[c + z] - p[a + z]) -
        (p[b + z] - p[a + z]) * (p[c + y] - p[a + y]);
      squared += cross * cross;
      volume += cross * p[a + x] / 6;
      alongNormal += cross * (normals[a + x] + normals[b + x] + normals[c + x]);
      if (x === facing) leastFacing = Math.min(leastFacing, cross);
    }
    smallestArea = Math.min(smallestArea, Math.sqrt(squared) / 2);
    if (!(alongNormal > 0)) againstNormal++;
  }
  return { volume, smallestArea, leastFacing, againstNormal };
}

/** Welded by exact position, every edge is run once in each direction, and V - E + F is 2. */
function assertSphere({ positions, indices }: Mesh): void {
  const first = firstAtPosition(positions);
  const forward = new Float64Array(indices.length), backward = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    const from = first[indices[i]], to = first[indices[i % 3 === 2 ? i - 2 : i + 1]];
    forward[i] = from * first.length + to;
    backward[i] = to * first.length + from;
  }
  forward.sort();
  backward.sort();
  assert.ok(forward.every((edge, i) => edge === backward[i]), "an edge has no opposite");
  assert.ok(forward.every((edge, i) => edge !== forward[i + 1]), "an edge is run twice");
  const vertices = first.filter((at, vertex) => at === vertex).length;
  assert.equal(vertices - indices.length / 2 + indices.length / 3, 2);
}

function assertCentred({ positions }: Mesh, diagonal: number): void {
  const box = boundsOf(positions);
  assert.ok(box.min.every((min, axis) => Math.abs(min + box.max[axis]) < 0.02), "it is off centre");
  assert.ok(Math.abs(diagonalOf(box) - diagonal) < 0.02, `the diagonal is ${diagonalOf(box)}`);
}

function digest({ positions, materials }: Mesh): string {
  const hash = createHash("sha256").update(positions);
  for (const { colorMap } of materials) hash.update(colorMap!.image.data);
  return hash.digest("hex");
}

for (const name of GENERATOR_NAMES) {
  const { triangles, facing, diagonal } = EXPECTED[name];
  const shape = facing === undefined ? "an outward-facing sphere" : "a height field";
  Deno.test(`generateMesh makes the ${name} ${shape}, textured and of the published size`, () => {
    const mesh = generateMesh(name, SEED);
    assert.ok(Math.abs(mesh.indices.length / 3 / triangles - 1) < 0.01);
    assertCentred(mesh, diagonal);
    assert.ok(mesh.uvs!.every((value) => value >= 0 && value <= 1));
    assert.ok(new Set(mesh.materials[0].colorMap!.image.data).size > 64);

    const { volume, smallestArea, leastFacing, againstNormal } = measure(mesh, facing);
    assert.ok(smallestArea > 1e-10, `a triangle has area ${smallestArea}`);
    assert.equal(againstNormal, 0);
    if (facing === undefined) {
      assertSphere(mesh);
      assert.ok(volume > 0.05, `the volume is ${volume}`);
    } else {
      assert.ok(leastFacing > 0);
    }
  });
}

Deno.test("generateMesh gives the same model for the same seed, and only for that", () => {
  const [first, other, again] = [1, 2, 1].map((seed) => digest(generateMesh("asteroid", seed)));
  assert.equal(first, again);
  assert.notEqual(first, other);
});

Deno.test("generateMesh lists the generators when it does not know a name", () => {
  assert.throws(() => generateMesh("constructor", SEED), {
    name: "InputError",
    message:
      'Cannot generate "constructor": the generators are asteroid, bricks, seashell, terrain',
  });
});
