import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import type { Material, Mesh, Texture } from "../../bake/mesh.ts";
import { writeGlb } from "../../bake/output/glb.ts";
import { bareMesh } from "../../bake/output/output.ts";
import { uvsFor } from "../../bake/output/uv_transform.ts";
import { assertClose, byCorner, channelOf, mapOf, roundTrip, square } from "./round_trip.ts";
import { assertValidGlb } from "./validate.ts";

Deno.test("assertValidGlb refuses a file whose normals are too long", async () => {
  const [bytes] = await writeGlb(square({}), { lose: assert.fail }), io = new WebIO();
  const document = await io.readBinary(bytes);
  document.getRoot().listMeshes()[0].listPrimitives()[0].getAttribute("NORMAL")!.getArray()![2] = 2;
  await assert.rejects(assertValidGlb(await io.writeBinary(document)), /NON_UNIT/);
});

Deno.test("a GLB gives back every field of a material, and every attribute", async () => {
  const colorMap = mapOf(1, { wrapU: "mirror-repeat", wrapV: "clamp-to-edge", isPixelated: true });
  const finish = mapOf(2, { transform: [2, 0, 0.25, 0, -3, 0.5] });
  const full: Material = {
    name: 'é "a"/b\n石',
    color: [0.5, 0.25, 1],
    colorMap,
    cutoff: 0.25,
    cutoutMap: colorMap,
    normalMap: mapOf(3),
    normalScale: 0.5,
    roughness: 0.25,
    roughnessMap: finish,
    metalness: 0.75,
    metalnessMap: finish,
    occlusionMap: mapOf(4, { usesSecondUvs: true }),
    occlusionStrength: 0.5,
    emission: [4, 2, 0],
    emissionMap: mapOf(5),
    transmission: 0.5,
    doubleSided: false,
  };
  const veil: Material = { color: [1, 0, 0], isUnlit: true, opacity: 0.25, doubleSided: true };
  const mesh = {
    ...square(full, veil),
    secondUvs: Float32Array.of(0, 0, 2, 0, 2, 3, 0, 3),
    colors: Float32Array.from({ length: 12 }, (_, i) => i / 11),
    tangents: Float32Array.from({ length: 16 }, (_, i) => [0, 1, 0, -1][i % 4]),
  };
  const { back, warnings } = await roundTrip(mesh, "a.GLB");
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  assert.deepEqual(plain(back.materials), plain([full, veil]));
  assert.deepEqual(warnings, []);
  for (const name of ["positions", "normals", "uvs", "colors", "secondUvs", "tangents"] as const) {
    // The reader takes the last two only where a map uses them, which is on the first triangle.
    const [actual, expected] = [back, mesh].map((it) => byCorner(it, it[name]));
    assertClose(actual.slice(0, actual.length / 2), expected.slice(0, actual.length / 2));
  }
});

Deno.test("a GLB lays a map as before under any transform, a shear too", async () => {
  const transforms = [[0, 2, 0.5, -3, 0, 0], [-0.6, 0.8, 0, 0.8, 0.6, 1], [1, 0.5, 0, 0, 1, 0.25], [
    0,
    1,
    0,
    0,
    2,
    0,
  ]];
  const laid = (mesh: Mesh): number[] => {
    const [material] = mesh.materials;
    return byCorner(mesh, uvsFor({ ...mesh, material }, material.normalMap!));
  };
  for (const transform of transforms) {
    const mesh = square({ colorMap: mapOf(1), normalMap: mapOf(2, { transform }) });
    assertClose(laid((await roundTrip(mesh, "a.glb")).back), laid(mesh));
  }
});

Deno.test("a GLB packs separate cut-out, roughness and metalness maps", async () => {
  const [colorMap, cutoutMap, roughnessMap, metalnessMap] = [1, 2, 3, 4].map((it) => mapOf(it));
  const { back: { materials: [both, lone] } } = await roundTrip(
    square(
      { colorMap, cutoutMap, cutoff: 0.5, roughnessMap, metalnessMap, metalness: 1 },
      { colorMap, opacity: 0.5, roughnessMap, metalness: 1 },
    ),
    "a.glb",
  );
  const assertSame = (actual: Texture | undefined, expected: Texture, channel: number): void =>
    assert.deepEqual(channelOf(actual!.image, channel), channelOf(expected.image, channel));
  assertSame(both.colorMap, colorMap, 0);
  assertSame(both.cutoutMap, cutoutMap, 3);
  assertSame(both.roughnessMap, roughnessMap, 1);
  assertSame(both.metalnessMap, metalnessMap, 2);
  assert.deepEqual(channelOf(lone.metalnessMap!.image, 2), Array(16).fill(255));
  assert.equal(lone.cutoutMap, undefined, "an alpha that was not in use stays out of use");
});

Deno.test("a GLB resamples maps that share a picture but are laid differently", async () => {
  const colorMap = mapOf(1, { transform: [2, 0, 0, 0, 1, 0] });
  const cutoutMap = mapOf(2, { isPixelated: true });
  const { back } = await roundTrip(square({ colorMap, cutoutMap, cutoff: 0.5 }), "a.glb");
  const { image } = back.materials[0].colorMap!;
  const reds = channelOf(colorMap.image, 0), alphas = channelOf(cutoutMap.image, 3);
  const texels = [...Array(32).keys()];
  assert.deepEqual(channelOf(image, 0), texels.map((i) => reds[4 * (i >> 3) + i % 4]));
  assert.deepEqual(channelOf(image, 3), texels.map((i) => alphas[i >> 1]));
});

Deno.test("a GLB has 16-bit indices up to 65,535 vertices, and no further", async () => {
  for (const [count, indexBytes] of [[65_535, 2], [65_536, 4]]) {
    const positions = new Float32Array(3 * count).map((_, i) => i % 7);
    const indices = new Uint32Array(3 * Math.ceil(count / 3)).map((_, i) => i % count);
    const [bytes] = await writeGlb(bareMesh({ positions, indices }), { lose: assert.fail });
    await assertValidGlb(bytes);
    const [mesh] = (await new WebIO().readBinary(bytes)).getRoot().listMeshes();
    assert.equal(mesh.listPrimitives()[0].getIndices()!.getComponentSize(), indexBytes);
  }
});

Deno.test("a GLB is valid whatever numbers come in", async () => {
  const mesh: Mesh = {
    ...square({ name: "unused" }, { color: [2, -1, 0.5], roughness: 3, normalMap: mapOf(1) }),
    triangleMaterials: Uint16Array.of(1, 1),
    normals: Float32Array.of(0, 0, 0, NaN, 0, 1, 0, 0, 1e-30, 0, 0, 1e30),
    tangents: Float32Array.of(5, 0, 0, -0.5, 0, 0, 0, 1, 1, 0, 0, 0, NaN, 0, 0, NaN),
    colors: Float32Array.of(-1, 2, NaN, ...Array(9).fill(0.5)),
    secondUvs: new Float32Array(8).fill(Infinity),
  };
  const { back, warnings } = await roundTrip(mesh, "a.glb");
  assertClose(back.normals, square().normals);
  assertClose(back.tangents!, Array(4).fill([1, 0, 0, -1]).flat());
  assertClose(back.colors!.subarray(0, 3), [0, 1, 1]);
  assert.deepEqual(back.materials.map(({ color }) => color), [[1, 0, 0.5]]);
  assert.deepEqual(warnings, [
    "a.glb lacks what GLB cannot hold: vertex colours outside 0 to 1, colours above 1.",
  ]);
});

Deno.test("a GLB is valid with maps but no uvs, and with no triangles", async () => {
  const lamp = { ...square({ emission: [1, 1, 1], emissionMap: mapOf(1) }), uvs: undefined };
  const { back, warnings } = await roundTrip(lamp, "a.glb");
  assert.equal(back.materials[0].emission, undefined);
  assert.match(warnings[0], /maps without uvs/);
  const [empty] = await writeGlb({ ...lamp, indices: new Uint32Array() }, { lose: assert.fail });
  await assertValidGlb(empty);
});
