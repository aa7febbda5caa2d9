import assert from "node:assert/strict";
import { basename } from "node:path";
import * as fc from "fast-check";
import type { Material } from "../../bake/mesh.ts";
import { bareMesh } from "../../bake/output/output.ts";
import { CUBE_OBJ, load } from "../sources/fixtures.ts";
import { assertClose, byCorner, channelOf, mapOf, roundTrip, square } from "./round_trip.ts";

Deno.test("an OBJ shares positions across seams and creases, and a plain one stands alone", async () => {
  const { mesh } = await load({ "a.obj": CUBE_OBJ });
  const { back, text, paths } = await roundTrip(mesh, "b.obj");
  const counts = ["v", "vt", "vn", "f"].map((key) => text.split(`\n${key} `).length - 1);
  assert.deepEqual(counts, [8, 4, 6, 12]);
  for (const name of ["positions", "normals", "uvs"] as const) {
    assertClose(byCorner(back, back[name]), byCorner(mesh, mesh[name]), 0);
  }
  assert.equal(paths.length, 1);
});

Deno.test("an OBJ keeps two colours at one position apart, in sRGB", async () => {
  const positions = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, -1, 0, 0);
  const colors = positions.map((_, i) => i < 12 && i >= 9 ? 1 : 0.214041);
  const mesh = { ...bareMesh({ positions, indices: Uint32Array.of(0, 1, 2, 3, 4, 5) }), colors };
  const { back, text } = await roundTrip(mesh, "a.obj");
  assert.equal(text.match(/^v /gm)!.length, 5);
  assert.match(text, /^v 1 0 0 0.500000 0.500000 0.500000$/m);
  assertClose(byCorner(back, back.colors), colors, 1e-5);
});

Deno.test("an MTL gives back factors, maps and their options", async () => {
  const colorMap = mapOf(1, { transform: [2, 0, 0.25, 0, 4, 0.5] }), finish = mapOf(2);
  const normalMap = mapOf(3, { wrapU: "clamp-to-edge", wrapV: "clamp-to-edge" });
  const same: Material = {
    name: "old oak",
    color: [0.1, 0.2, 0.3],
    colorMap,
    normalMap,
    normalScale: 2,
    roughness: 0.4,
    metalness: 0.5,
    emission: [3, 0, 1],
    emissionMap: mapOf(4),
  };
  const packed = { roughnessMap: finish, metalnessMap: finish, cutoutMap: finish, cutoff: 0.8 };
  const { back, warnings } = await roundTrip(
    square({ ...same, ...packed }, { opacity: 0.5 }),
    "a.obj",
  );
  const { roughnessMap, metalnessMap, cutoutMap, cutoff, opacity: _, ...rest } = back.materials[0];
  assert.deepEqual(rest, same);
  assert.deepEqual(channelOf(roughnessMap!.image, 0), channelOf(finish.image, 1));
  assert.deepEqual(channelOf(metalnessMap!.image, 0), channelOf(finish.image, 2));
  assert.deepEqual(
    channelOf(cutoutMap!.image, 3).map((alpha) => alpha / 255 < cutoff!),
    channelOf(finish.image, 3).map((alpha) => alpha / 255 < 0.8),
  );
  assert.equal(back.materials[1].opacity, 0.5);
  assert.deepEqual(warnings, []);
});

Deno.test("an MTL keeps black black and what is cut away cut away, and says what it lacks", async () => {
  const black: Material = {
    color: [0, 0, 0],
    colorMap: mapOf(1),
    metalness: 0,
    metalnessMap: mapOf(2),
  };
  const emissionMap = mapOf(3, { transform: [0, 1, 0, -1, 0, 0] });
  const gone: Partial<Material> = {
    cutoff: 2,
    occlusionMap: mapOf(4),
    emission: [1, 1, 1],
    emissionMap,
  };
  const { back: { materials: [a, b] }, warnings } = await roundTrip(square(black, gone), "a.obj");
  assert.deepEqual([a.color, a.metalness, b.cutoff, b.emission], [[0, 0, 0], 0, 2, undefined]);
  assert.deepEqual(warnings, ["a.obj lacks what OBJ cannot hold: occlusion maps, rotated maps."]);
});

Deno.test("an MTL's normal map is turned to suit the uvs, where the tangents ran against them", async () => {
  const normalMap = mapOf(1);
  for (const [x, w, signs] of [[1, 1, [1, 1]], [1, -1, [1, -1]], [-1, -1, [-1, 1]]] as const) {
    const tangents = Float32Array.from({ length: 16 }, (_, i) => [x, 0, 0, w][i % 4]);
    const { back } = await roundTrip({ ...square({ normalMap }), tangents }, "a.obj");
    signs.forEach((sign, channel) =>
      assert.deepEqual(
        channelOf(back.materials[0].normalMap!.image, channel),
        channelOf(normalMap.image, channel).map((value) => 127.5 + sign * (value - 127.5)),
      )
    );
  }
});

Deno.test("any names of materials and files stay text", async () => {
  const pieces = [
    ...'a é石/\\\n\r\t\0#"-. \u00a0\u2028😀',
    "e\u0301",
    "../",
    "\nf 1 2 3",
    ".mtl ",
    "-s 2 ",
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 5 });
  const property = fc.asyncProperty(text, text, text, async (a, b, stem) => {
    const mesh = square({ name: a, colorMap: mapOf(1) }, { name: b, color: [0, 1, 0] });
    for (const extension of [".obj", ".ply"]) {
      const { back, paths } = await roundTrip(
        mesh,
        `${stem.replace(/[/\\\0]/g, "") || "a"}x${extension}`,
      );
      assert.equal(back.indices.length, 6);
      assert.deepEqual(back.materials[0].colorMap?.image, mapOf(1).image);
      assert.equal(back.materials.length, 2);
      assert.equal(new Set(paths.map((path) => path.slice(0, -basename(path).length))).size, 1);
    }
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: 30,
    examples: [["a", "a ", "😀".repeat(60)], ["", "", "-s 2 "]],
  });
});

Deno.test("a PLY has its materials' colours in its vertices", async () => {
  const mesh = square({ color: [1, 0.5, 0] }, { color: [0, 0.2, 1], metalness: 1, name: "a" });
  const { back, warnings } = await roundTrip(
    { ...mesh, colors: new Float32Array(12).fill(0.5) },
    "a.ply",
  );
  const expected = [[0.5, 0.25, 0], [0, 0.1, 0.5]].flatMap((color) => Array(3).fill(color).flat());
  assertClose(byCorner(back, back.colors), expected, 0.004);
  assert.deepEqual(warnings, ["a.ply lacks what PLY cannot hold: material names, metalness."]);
});

Deno.test("a PLY has a picture for each material, with its tint and transform worked in", async () => {
  const colorMap = mapOf(1, { transform: [0, 2, 0, 1, 0, 0] });
  const { back } = await roundTrip(
    square({ colorMap, color: [1, 0, 1] }, { color: [0.214, 0, 1] }),
    "a.ply",
  );
  const [tinted, flat] = back.materials.map((material) => material.colorMap!.image);
  assert.deepEqual(channelOf(tinted, 0), channelOf(colorMap.image, 0));
  assert.deepEqual(channelOf(tinted, 1), Array(16).fill(0));
  assertClose(flat.data, [127.5, 0, 255, 255], 0.5);
  assert.deepEqual([...back.triangleMaterials!], [0, 1]);
  assertClose(byCorner(back, back.uvs).slice(0, 6), [2, 0, 2, 1, 0, 1]);
});
