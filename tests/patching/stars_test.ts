import assert from "node:assert/strict";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { patchesOf, starsOf } from "../../bake/patching/stars.ts";
import { meshOf, rock } from "../shapes.ts";

Deno.test("starsOf opens a star at a border", () => {
  // Two patches that share their sides 1.
  const twins = new Int32Array([-1, 4, -1, -1, 1, -1]);
  const stars = starsOf([0, 1], twins).flat();
  assert.ok(stars.every(({ isClosed }) => !isClosed));
  assert.deepEqual(stars.map(({ corners }) => corners).sort(), [[0], [1, 5], [3], [4, 2]]);
});

Deno.test("starsOf gives each base vertex one star, in rounds that share no patch", async () => {
  const { twins, corners: vertices } = await patchMesh(meshOf(rock(6)), { patches: 40 });
  const all = Array.from({ length: twins.length / 3 }, (_, patch) => patch);
  assert.equal(starsOf(all, twins).flat().length, new Set(vertices).size);
  assert.ok(starsOf(all, twins).flat().every(({ isClosed }) => isClosed));

  for (const patches of [all, all.filter((patch) => patch % 3 > 0)]) {
    const rounds = starsOf(patches, twins);
    for (const members of rounds.map((stars) => stars.flatMap(patchesOf))) {
      assert.equal(new Set(members).size, members.length);
    }
    const corners = rounds.flat().flatMap(({ corners }) => corners);
    assert.equal(new Set(corners).size, 3 * patches.length);
    for (const { corners } of rounds.flat()) {
      assert.equal(new Set(corners.map((corner) => vertices[corner])).size, 1);
      corners.slice(1).forEach((next, i) => assert.equal(next / 3 | 0, twins[corners[i]] / 3 | 0));
    }
  }
});
