import assert from "node:assert/strict";
import type { Material } from "../../bake/mesh.ts";
import type { FileSource } from "../../bake/sources/source.ts";
import { atCorners, load, png, sample } from "./fixtures.ts";
import { square } from "./gltf_square.ts";

const withAlphas = (...alphas: number[]): Uint8Array =>
  png(alphas.length, 2, new Uint8Array(alphas.flatMap((alpha) => [255, alpha])));

const PICTURES = {
  "solid.png": withAlphas(255),
  "leaf.png": withAlphas(0, 255),
  "glass.png": withAlphas(80, 102),
  "a.ktx2": sample("etc1s.ktx2"),
};
const [SOLID, LEAF, GLASS, KTX2, PIXELATED, LOST] = [0, 1, 2, 3, 4, 5].map((index) => ({ index }));

/** The square once in each material. Its second uv set is (0.6, 0) at the first corner. */
function loadWith(materials: object[], more: Partial<FileSource> = {}) {
  const attributes = { POSITION: 0, TEXCOORD_0: 2, TEXCOORD_1: 1, TEXCOORD_2: 0 };
  const files = square({
    extensionsUsed: JSON.stringify(materials).match(/KHR_\w+/g) ?? [],
    meshes: [{ primitives: materials.map((_, material) => ({ attributes, material, mode: 5 })) }],
    images: [...Object.keys(PICTURES), "lost.png"].map((uri) => ({ uri })),
    samplers: [{ magFilter: 9728 }],
    textures: [
      ...[0, 1, 2].map((source) => ({ source })),
      { extensions: { KHR_texture_basisu: { source: 3 } } },
      { source: 0, sampler: 0 },
      { source: 4 },
    ],
    materials,
  });
  return load({ ...files, ...PICTURES }, { source: "a.gltf", ...more });
}

async function convert(material: object): Promise<Material> {
  return (await loadWith([material])).mesh.materials[0];
}

const colored = (baseColorTexture?: object, alpha = 1): object => (
  { pbrMetallicRoughness: { baseColorTexture, baseColorFactor: [1, 1, 1, alpha] } }
);

const transformed = (transform: object, texCoord = 0): object => (
  { ...SOLID, texCoord, extensions: { KHR_texture_transform: transform } }
);

Deno.test("readGltf fills in the metal-rough model", async () => {
  const { roughnessMap, metalnessMap, occlusionMap, emissionMap, ...factors } = await convert({
    pbrMetallicRoughness: {
      metallicFactor: 0.25,
      roughnessFactor: 0.5,
      metallicRoughnessTexture: KTX2,
    },
    occlusionTexture: { ...LEAF, strength: 0.75 },
    emissiveTexture: PIXELATED,
    emissiveFactor: [1, 0.5, 0],
    extensions: { KHR_materials_emissive_strength: { emissiveStrength: 4 } },
  });
  assert.deepEqual(factors, {
    color: [1, 1, 1],
    doubleSided: false,
    metalness: 0.25,
    roughness: 0.5,
    occlusionStrength: 0.75,
    emission: [4, 2, 0],
  });
  assert.equal(roughnessMap, metalnessMap);
  assert.deepEqual(
    [roughnessMap!, occlusionMap!, emissionMap!].map((map) => [map.image.width, map.isPixelated]),
    [[8, undefined], [2, undefined], [1, true]],
  );
});

Deno.test("readGltf reads unlit and specular-glossiness materials", async () => {
  assert.deepEqual(
    await convert({ normalTexture: LOST, extensions: { KHR_materials_unlit: {} } }),
    { color: [1, 1, 1], doubleSided: false, isUnlit: true },
  );
  const glossy = (fields: object) =>
    convert({ extensions: { KHR_materials_pbrSpecularGlossiness: fields } });
  assert.deepEqual(
    await glossy({ diffuseFactor: [1, 0, 0, 1], glossinessFactor: 0.75 }),
    { color: [1, 0, 0], doubleSided: false, metalness: 0, roughness: 0.25 },
  );
  const mapped = await glossy({ glossinessFactor: 0.8, specularGlossinessTexture: LEAF });
  const { data } = mapped.roughnessMap!.image;
  assert.deepEqual([mapped.roughness, data[1], data[5]], [1, 255, 51]);
});

Deno.test("readGltf neither lights nor plates a model whose maps are lost", async () => {
  const { emission, metalness } = await convert({
    pbrMetallicRoughness: { metallicRoughnessTexture: LOST },
    emissiveTexture: LOST,
    emissiveFactor: [1, 1, 1],
  });
  assert.deepEqual([emission, metalness], [undefined, 0]);
});

const LAID_APART = {
  ...colored(transformed({ offset: [1, 2], scale: [2, 4] })),
  normalTexture: transformed({ scale: [8, 8] }),
  emissiveTexture: transformed({ offset: [3, 0] }, 1),
  emissiveFactor: [1, 1, 1],
  occlusionTexture: { ...SOLID, texCoord: 2 },
};

Deno.test("readGltf lays each map relative to the main one, or through a second set", async () => {
  const { mesh, warnings } = await loadWith([LAID_APART]);
  const [{ colorMap, normalMap, emissionMap, occlusionMap }] = mesh.materials;
  assert.deepEqual(atCorners(mesh, "uvs").slice(0, 3), [[1, 2], [3, 2], [1, 6]]);
  assert.deepEqual(atCorners(mesh, "secondUvs"), Array(6).fill([0.6, 0]));
  assert.deepEqual(
    [colorMap!, normalMap!, emissionMap!]
      .map(({ transform, usesSecondUvs }) => [transform?.map((x) => x + 0), usesSecondUvs]),
    [[undefined, undefined], [[4, 0, -4, 0, 2, -4], undefined], [[1, 0, 3, 0, 1, 0], true]],
  );
  assert.equal(occlusionMap, undefined);
  assert.deepEqual(warnings, [
    "a.gltf: material 0 needs a third uv set for its occlusion map. It is read without that map.",
  ]);
});

Deno.test("displaceMesh carries the second uvs", async () => {
  const { mesh } = await loadWith([LAID_APART], { displacement: "leaf.png" });
  assert.ok(mesh.indices.length > 6);
  assert.deepEqual(atCorners(mesh, "secondUvs"), Array(mesh.indices.length).fill([0.6, 0]));
});

Deno.test("readGltf turns transparency into cut-outs", async () => {
  const cases: [mode: string, look: object, cutoff: number | undefined, warnings: number][] = [
    ["OPAQUE", colored(LEAF), undefined, 0],
    ["MASK", colored(LEAF), 0.5, 0],
    ["MASK", { ...colored(LEAF, 0.5), alphaCutoff: 0.125 }, 0.25, 0],
    ["MASK", colored(SOLID), undefined, 0],
    ["MASK", colored(undefined, 0.25), 2, 0],
    ["BLEND", colored(LEAF), 0.5, 0],
    ["BLEND", colored(LEAF, 0.25), 0.5, 1],
    ["BLEND", colored(SOLID), undefined, 0],
    ["BLEND", colored(GLASS), undefined, 1],
    ["BLEND", colored(undefined, 0.25), undefined, 1],
    ["BLEND", colored(undefined, 0), 2, 0],
  ];
  for (const [alphaMode, look, cutoff, warningCount] of cases) {
    const { mesh, warnings } = await loadWith(Array(2).fill({ alphaMode, ...look }));
    const [material] = mesh.materials;
    assert.deepEqual([material.cutoff, warnings.length], [cutoff, warningCount]);
    assert.equal(material.cutoutMap, cutoff && cutoff < 1 ? material.colorMap : undefined);
  }
});

Deno.test("an asset's colour replaces colours, and leaves the rest of a material", async () => {
  const glowing = (emissiveTexture: object): object => (
    { ...colored(LEAF), alphaMode: "MASK", emissiveTexture, emissiveFactor: [1, 1, 1] }
  );
  const { mesh } = await loadWith([glowing(SOLID), glowing(LEAF)], { color: "a.ktx2" });
  assert.deepEqual(
    mesh.materials.map((it) => [it.colorMap!.image.width, it.cutoutMap!.image.width, it.emission]),
    [[8, 2, [1, 1, 1]], [8, 2, undefined]],
  );
});
