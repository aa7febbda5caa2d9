import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { areaVectors, assertRefused, atCorners, type Files, load } from "./fixtures.ts";
import { SQUARE, square } from "./gltf_square.ts";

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

Deno.test("readGltf warns of a rest pose", async () => {
  const json = { nodes: [{ mesh: 0, skin: 0 }], skins: [{ joints: [0] }] };
  const { warnings } = await load(square(json, { targets: [{ POSITION: 1 }] }));
  assert.deepEqual(warnings, ["a.gltf has a skin and morph targets. It is read in its rest pose."]);
});

Deno.test("readGltf keeps a shear, turns children, and leaves out hidden nodes", async () => {
  const { mesh } = await load(square({
    nodes: [
      { rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2], translation: [0, 0, 5], children: [1, 2] },
      { mesh: 0, matrix: [1, 0, 0, 0, 2, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] },
      { mesh: 0, extensions: { KHR_node_visibility: { visible: false } } },
    ],
  }));
  assert.equal(mesh.indices.length, 6);
  assert.deepEqual(atCorners(mesh, "positions").slice(0, 3), [[0, 0, 5], [0, 1, 5], [-1, 2, 5]]);
});

Deno.test("readGltf reads meshopt under both its names", async () => {
  await MeshoptEncoder.ready;
  const plain = new Uint8Array(new Float32Array(SQUARE).buffer);
  for (const [version, name] of ["EXT_meshopt_compression", "KHR_meshopt_compression"].entries()) {
    const packed = MeshoptEncoder.encodeGltfBuffer(plain, 4, 12, "ATTRIBUTES", version);
    const byteLength = packed.length;
    const extension = { buffer: 0, byteLength, byteStride: 12, count: 4, mode: "ATTRIBUTES" };
    const files = square({
      extensionsUsed: [name],
      extensionsRequired: [name],
      buffers: [{ uri: "packed.bin", byteLength }, { byteLength: 48 }],
      bufferViews: [{ buffer: 1, byteLength: 48, extensions: { [name]: extension } }],
      accessors: [{ bufferView: 0, type: "VEC3", count: 4, componentType: 5126 }],
    }, { attributes: { POSITION: 0 } });
    const { mesh } = await load({ ...files, "packed.bin": packed });
    assert.deepEqual(areaVectors(mesh), [[0, 0, 0.5], [0, 0, 0.5]]);
  }
});

Deno.test("readGltf restarts strips, and reads only the vertices that indices use", async () => {
  const cornersOf = async (indices: number[], positions: number[]) => {
    const count = indices.length;
    const files = square(
      {
        buffers: [{ uri: "a b.bin" }, { uri: "indices.bin" }],
        bufferViews: [{ buffer: 0, byteLength: 48 }, { buffer: 1, byteLength: count }],
        accessors: [
          { bufferView: 0, type: "VEC3", count: 4, componentType: 5126 },
          { bufferView: 1, type: "SCALAR", count, componentType: 5121 },
        ],
      },
      { attributes: { POSITION: 0 }, indices: 1 },
      positions,
    );
    const { mesh } = await load({ ...files, "indices.bin": new Uint8Array(indices) });
    return atCorners(mesh, "positions").map(([x, y]) => x + 2 * y);
  };
  assert.deepEqual(await cornersOf([0, 1, 2, 255, 2, 1, 3], SQUARE), [0, 1, 2, 2, 1, 3]);
  assert.deepEqual(await cornersOf([2, 1, 3], SQUARE.with(0, NaN)), [2, 1, 3]);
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
    }, { occlusionTexture: { index: 1 } }],
  }, { material: 0 }));
  assert.deepEqual([reads, warnings], [["a.gltf", "a b.bin", "red.png"], []]);
  assert.deepEqual(atCorners(mesh, "uvs").slice(0, 3), [[10, 20], [10, 18], [13, 20]]);
  const image = { width: 1, height: 1, data: new Uint8Array([255, 0, 0, 255]) };
  assert.deepEqual(mesh.materials, [{
    color: [1, 0.5, 0],
    doubleSided: true,
    roughness: 1,
    metalness: 1,
    colorMap: { image, wrapU: "clamp-to-edge", wrapV: "mirror-repeat" },
  }]);
});

Deno.test("readGltf does without a texture that has no picture", async () => {
  const materials = [{ normalTexture: { index: 0 } }];
  const { mesh, warnings } = await load(square({ textures: [{}], materials }, { material: 0 }));
  assert.equal(mesh.materials[0].normalMap, undefined);
  assert.deepEqual(warnings, [
    "Cannot read a texture of a.gltf: it names no picture. a.gltf is read without it.",
  ]);
});

Deno.test("readGltf names the place and the cause of a fault", async () => {
  const cases: [Files, string][] = [
    [square({ asset: { version: "1.0" } }), "it is glTF version 1.0, but only 2 is read"],
    [
      square({}, { mode: 0 }),
      "its scene has no triangles, only points or lines; mesh a point cloud first",
    ],
    [square({ scenes: [{}] }), "its scene shows no mesh"],
    [square({ nodes: 3 }), "nodes must be a list, not 3"],
    [
      square({ nodes: [{ scale: [1, null, 1] }] }),
      "nodes[0].scale must be 3 numbers, not [1,null,1]",
    ],
    [square({ bufferViews: [{ buffer: 0 }] }), "bufferViews[0].byteLength is missing"],
    [
      square({ nodes: [{ children: [1] }, { children: [0] }] }),
      "the parents of node 0 form a circle",
    ],
    [
      square({ nodes: [{ children: [2] }, { children: [2] }, {}] }),
      "node 2 is a child of both node 0 and node 1",
    ],
    [
      square({ materials: [{ normalTexture: { index: 2 } }] }),
      "material 0 uses texture 2, but the file has 0",
    ],
    [square({}, { attributes: { POSITION: 2 } }), "mesh 0 has positions of type VEC2"],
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
  for (
    const [file, cause] of [
      ['{\n"scene": [', "it is cut off at line 2"],
      ['{\r\n"scene": NaN }', 'line 2, column 10 has "NaN"'],
      ['{ "scene": 0, }', 'line 1, column 15 has "}"'],
      ['{ "\x95\\\x83": 0 }', 'line 1, column 3 has "\\"•\\\\ƒ\\""; it is not UTF-8 either'],
    ]
  ) {
    await assertRefused(
      { "a.gltf": Buffer.from(file, "latin1") },
      `Cannot read a.gltf: it is neither GLB nor valid JSON (${cause})`,
    );
  }
  await assertRefused(
    { "a.gltf": square()["a.gltf"] },
    /a b.bin. a.gltf keeps its geometry there$/,
  );
});
