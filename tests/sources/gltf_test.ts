import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { areaVectors, assertRefused, atCorners, type Files, load, RED_PNG } from "./fixtures.ts";

const SQUARE = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];
const SLANTED_NORMALS = Array(4).fill([0.6, 0, 0.8]).flat();
const UVS = [0, 0, 1, 0, 0, 1, 1, 1];

/** A unit square as a strip, with some of its JSON replaced. */
function square(json: object = {}, primitive: object = {}, positions = SQUARE): Files {
  const accessor = (byteOffset: number, type: string) => (
    { bufferView: 0, byteOffset, type, count: 4, componentType: 5126 }
  );
  const attributes = { POSITION: 0, NORMAL: 1, TEXCOORD_1: 2 };
  return {
    "a.gltf": JSON.stringify({
      asset: { version: "2.0" },
      buffers: [{ uri: "a%20b.bin", byteLength: 128 }],
      bufferViews: [{ buffer: 0, byteLength: 128 }],
      accessors: [accessor(0, "VEC3"), accessor(48, "VEC3"), accessor(96, "VEC2")],
      meshes: [{ primitives: [{ attributes, mode: 5, ...primitive }] }],
      nodes: [{ mesh: 0 }],
      scenes: [{ nodes: [0] }],
      ...json,
    }),
    "a b.bin": new Uint8Array(new Float32Array([...positions, ...SLANTED_NORMALS, ...UVS]).buffer),
    "red.png": RED_PNG,
  };
}

Deno.test("readGltf keeps the front of a reused and mirrored mesh", async () => {
  const nodes = [{ mesh: 0, children: [1] }, { mesh: 0, scale: [-2, 1, 1] }, { mesh: 0 }];
  const { mesh } = await load(square({ nodes }));
  assert.deepEqual(areaVectors(mesh), [[0, 0, 0.5], [0, 0, 0.5], [0, 0, 1], [0, 0, 1]]);
  assert.deepEqual(atCorners(mesh, "normals")[6], [-0.3511, 0, 0.9363]);
});

Deno.test("readGltf moves a far translation into the origin", async () => {
  const { mesh } = await load(square({ nodes: [{ mesh: 0, translation: [6378137.125, 0, 0] }] }));
  assert.deepEqual(mesh.origin, [6378137.75, 0.5, 0]);
  assert.deepEqual(atCorners(mesh, "positions")[0], [-0.625, -0.5, 0]);
});

Deno.test("readGltf applies joints, morph weights and instances", async () => {
  const secondCorners = async (json: object, primitive: object = {}) =>
    atCorners((await load(square(json, primitive))).mesh, "positions").filter((_, i) =>
      i % 6 === 1
    );

  const morphed = { nodes: [{ mesh: 0, weights: [0.5] }] };
  assert.deepEqual(await secondCorners(morphed, { targets: [{ POSITION: 1 }] }), [[1.3, 0, 0.4]]);

  const extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 0 } } };
  const instanced = { extensionsUsed: Object.keys(extensions), nodes: [{ mesh: 0, extensions }] };
  assert.deepEqual(await secondCorners(instanced), [[1, 0, 0], [2, 0, 0], [1, 1, 0], [2, 1, 0]]);

  const skinned = {
    accessors: [
      { bufferView: 0, type: "VEC3", count: 4, componentType: 5126 },
      { type: "VEC4", count: 4, componentType: 5121 },
      { bufferView: 0, byteOffset: 48, type: "VEC4", count: 4, componentType: 5126 },
    ],
    nodes: [{ mesh: 0, skin: 0, translation: [9, 9, 9] }, { translation: [0, 0, 2] }],
    skins: [{ joints: [1] }],
  };
  const attributes = { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 };
  assert.deepEqual(await secondCorners(skinned, { attributes }), [[1, 0, 2]]);
});

Deno.test("readGltf bakes a texture's uv set and transform, and reads no other picture", async () => {
  const transform = { offset: [10, 20], scale: [2, 3], rotation: Math.PI / 2 };
  const baseColorTexture = {
    index: 0,
    texCoord: 1,
    extensions: { KHR_texture_transform: transform },
  };
  const { mesh, reads, warnings } = await load(square({
    extensionsUsed: ["KHR_texture_transform"],
    images: [{ uri: "red.png" }, { uri: "unused.png" }],
    samplers: [{ wrapS: 33071, wrapT: 33648 }],
    textures: [{ source: 0, sampler: 0 }, { source: 1 }],
    materials: [{
      doubleSided: true,
      pbrMetallicRoughness: { baseColorFactor: [1, 0.5, 0, 1], baseColorTexture },
      occlusionTexture: { index: 1 },
    }],
  }, { material: 0 }));
  assert.deepEqual([reads, warnings], [["a.gltf", "a b.bin", "red.png"], []]);
  assert.deepEqual(atCorners(mesh, "uvs").slice(0, 3), [[10, 20], [10, 18], [13, 20]]);
  const image = { width: 1, height: 1, data: new Uint8Array([255, 0, 0, 255]) };
  assert.deepEqual(mesh.materials, [{
    color: [1, 0.5, 0],
    doubleSided: true,
    colorMap: { image, wrapU: "clamp-to-edge", wrapV: "mirror-repeat" },
  }]);
});

Deno.test("readGltf names the place and the cause of a fault", async () => {
  const cases: [Files, string][] = [
    [square({ asset: { version: "1.0" } }), "it is glTF version 1.0, but only 2 is read"],
    [square({}, { mode: 0 }), "its scene has no triangles; points and lines are not read"],
    [square({}, { indices: 7 }), "mesh 0 uses accessor 7, but the file has 3"],
    [square({}, {}, SQUARE.with(4, NaN)), "mesh 0 has NaN in vertex 1"],
    [
      square({}, { indices: 0 }, SQUARE.with(0, 4)),
      "mesh 0 uses vertex 4, but has 4, counted from 0",
    ],
    [square({}, {}, []), "buffer view 0 needs 128 bytes of a%20b.bin, which has 80"],
    [
      square({ bufferViews: [{ buffer: 0, byteLength: 100 }] }),
      "accessor 2 needs 128 bytes of buffer view 0, which has 100",
    ],
    [
      square({ extensionsRequired: ["ACME_magic"] }),
      "it requires the extension ACME_magic, which is not supported",
    ],
    [
      square({ buffers: [{ uri: "https://models.invalid/a.bin" }] }),
      "it refers to https://models.invalid/a.bin, but only local files are read",
    ],
    [
      { "a.gltf": Buffer.from("glTF\x02\0\0\0\x64\0\0\0\x50\0\0\0JSON{") },
      "it is cut off after 21 of 100 bytes",
    ],
  ];
  for (const [files, cause] of cases) await assertRefused(files, `Cannot read a.gltf: ${cause}`);
  await assertRefused({ "a.gltf": "{" }, /^Cannot read a.gltf: it is neither GLB nor valid JSON/);
  await assertRefused(square({ nodes: 3 }), /^Cannot read a.gltf: it is not valid glTF/);
});
