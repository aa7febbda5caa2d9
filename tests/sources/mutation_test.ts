// Every damaged file must give a sound mesh, or one line that names the file.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { type Mesh, texturesOf } from "../../bake/mesh.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { InputError } from "../../bundle/input_error.ts";
import { parseScene } from "../../runtime/scene/mod.ts";
import { type Files, load, RED_PNG } from "./fixtures.ts";
import { square } from "./gltf_square.ts";

/** For each file. A longer hunt can set MUTANTS. */
const MUTANTS = Number(Deno.env.get("MUTANTS") ?? 400);

/** The files are tiny, so only a count taken on trust could need this much. */
const MOST_GROWTH_BYTES = 2 ** 29;

const ODD_WORDS = [
  ..."0 -1 1 3 0.5 255 65536 2147483648 4294967295 99999999999 1e30 1e39 -1e999".split(" "),
  ...'nan null true [] {} "" \\ # / __proto__'.split(" "),
  "",
];

/** Each takes and gives a file as Latin-1. `pick(n)` is a whole number below n. */
const MUTATIONS: ((file: string, pick: (count: number) => number) => string)[] = [
  function flipBit(file, pick) {
    const at = pick(file.length);
    return spliced(file, at, 1, String.fromCharCode(file.charCodeAt(at) ^ 1 << pick(8)));
  },
  function truncate(file, pick) {
    return file.slice(0, pick(file.length));
  },
  function plantHugeCount(file, pick) {
    return spliced(file, 4 * pick(file.length / 4), 4, ["\xff\xff\xff\x7f", "\0\0\0\xff"][pick(2)]);
  },
  function swapWords(file, pick) {
    const pieces = file.split(/([\w.-]+)/), word = () => 2 * pick(pieces.length >> 1) + 1;
    const a = word(), b = word();
    [pieces[a], pieces[b]] = [pieces[b], pieces[a]];
    return pieces.join("");
  },
  function replaceNumber(file, pick) {
    const numbers = [...file.matchAll(/-?\b[\d.]+/g)], number = numbers[pick(numbers.length)];
    const word = ODD_WORDS[pick(ODD_WORDS.length)];
    return number ? spliced(file, number.index, number[0].length, word) : word;
  },
  function dropOrRepeatLine(file, pick) {
    const lines = file.split(/(?<=[\n,])/), at = pick(lines.length);
    return lines.toSpliced(at, 1, ...Array(2 * pick(2)).fill(lines[at])).join("");
  },
];

function spliced(file: string, at: number, length: number, text: string): string {
  return file.slice(0, at) + text + file.slice(at + length);
}

/** Runs `read` on the file itself, then on its mutants. Some must pass. */
async function mutate(
  name: string,
  file: string | Uint8Array,
  read: (bytes: Uint8Array) => unknown,
): Promise<{ refused: number }> {
  const chance = new Chance(1), pick = (count: number) => Math.floor(chance.between(0, count));
  const original = Buffer.from(file), before = Deno.memoryUsage().external;
  await read(original);
  let refused = 0;
  for (let i = 0; i < MUTANTS; i++) {
    let mutant = original.toString("latin1");
    do mutant = MUTATIONS[pick(MUTATIONS.length)](mutant, pick); while (pick(4) === 0);
    try {
      await read(Buffer.from(mutant, "latin1"));
    } catch (error) {
      const isClear = error instanceof InputError && error.message.includes(name) &&
        !/\n|Cannot read properties|is not a function|is not iterable/.test(error.message);
      if (!isClear) throw new Error(`Mutant ${i}: ${JSON.stringify(mutant)}`, { cause: error });
      refused++;
    }
    assert.ok(Deno.memoryUsage().external - before < MOST_GROWTH_BYTES, JSON.stringify(mutant));
  }
  assert.ok(refused < MUTANTS);
  return { refused };
}

function assertSound(mesh: Mesh): void {
  const { positions, normals, uvs, secondUvs, colors, indices, materials } = mesh;
  const vertices = positions.length / 3;
  assert.ok(indices.length > 0 && indices.length % 3 === 0);
  assert.ok(indices.every((index) => index < vertices));
  const columns = [[positions, 3], [normals, 3], [uvs, 2], [secondUvs, 2], [colors, 3]] as const;
  for (const [values, width] of columns) {
    assert.ok(!values || (values.length === width * vertices && values.every(Number.isFinite)));
  }
  for (let i = 0; i < normals.length; i += 3) {
    assert.ok(Math.abs(Math.hypot(...normals.subarray(i, i + 3)) - 1) < 1e-4);
  }
  const { triangleMaterials = new Uint16Array(indices.length / 3) } = mesh;
  assert.equal(3 * triangleMaterials.length, indices.length);
  assert.ok(triangleMaterials.every((index) => index < materials.length));
  for (const material of materials) {
    const { color, emission = [], roughness = 0, metalness = 0, cutoff = 0 } = material;
    const factors = [...color, ...emission, roughness, metalness, cutoff];
    assert.ok(factors.every((value) => Number.isFinite(value) && value >= 0));
    for (const { transform = [], usesSecondUvs } of texturesOf(material)) {
      assert.ok((usesSecondUvs ? secondUvs : uvs) && transform.every(Number.isFinite));
    }
  }
}

const OBJ: Files = {
  "a.obj": "mtllib a.mtl\nv 0 0 0 1 0 0\nv 4 0 0\nv 1 1 0\nv 0 4 1\nvt 0 0\nvt 1 0.5\nvn 0 0 1\n" +
    "s 1\nusemtl m\nf 1/1/1 2/2/1 3/1/1 4/2/1\ns off\nusemtl n\nf -1 -2 \\\n-3\n",
  "a.mtl": "newmtl m\nKd 1 0.5 0\nKe 1 1 1\nNs 250\nd 0.5\nmap_Kd -s 2 2 -o 1 0 red.png\n" +
    "newmtl n\nPr 0.5\nPm 1\nbump -bm 2 red.png\nmap_d -clamp on red.png\n",
  "red.png": RED_PNG,
};

const floats = (...values: number[]): Uint8Array => new Uint8Array(new Float32Array(values).buffer);
const words = (...values: number[]): Uint8Array => new Uint8Array(new Int32Array(values).buffer);
const joined = (...parts: (string | Uint8Array)[]): Uint8Array =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

const TRIANGLE = floats(0, 0, 0, 1, 0, 0, 0, 1, 0);

const plyHeader = (format: string, rest: string): string =>
  `ply\nformat ${format} 1.0\ncomment TextureFile red.png\nelement vertex 3\n` +
  `property float x\nproperty float y\nproperty float z\n${rest}end_header\n`;
const FACES = "element face 1\nproperty list int int vertex_indices\n";
const ASCII_PLY = plyHeader(
  "ascii",
  `property uchar red\nproperty uchar green\nproperty uchar blue\n${FACES}` +
    "property list uchar float texcoord\nproperty int texnumber\n",
) + "0 0 0 255 0 0\n1 0 0 0 9 0\n0 1 0 0 0 9\n3 0 1 2 6 0 0 1 0 0 1 0\n";
const binaryPly = (faces: string): Uint8Array =>
  joined(plyHeader("binary_little_endian", faces), TRIANGLE, words(3, 0, 1, 2));

const FACET = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\n" +
  "endloop\nendfacet\n";
const BINARY_STL = joined("solid".padEnd(80), words(1), floats(0, 0, 1), TRIANGLE, "\0\0");

const sparse = {
  count: 1,
  indices: { bufferView: 0, componentType: 5121 },
  values: { bufferView: 0, byteOffset: 48 },
};
const GLTF_FIELDS = {
  extensionsUsed: ["KHR_texture_transform", "EXT_mesh_gpu_instancing"],
  accessors: [
    { bufferView: 0, type: "VEC3", count: 4, componentType: 5126 },
    { type: "VEC3", count: 4, componentType: 5126, sparse },
    { bufferView: 0, byteOffset: 96, type: "VEC2", count: 4, componentType: 5126 },
  ],
  nodes: [
    { children: [1], scale: [1, -2, 1], rotation: [0, 0, 0, 1] },
    { mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } },
  ],
  images: [{ uri: "red.png" }],
  samplers: [{ wrapS: 33071 }],
  textures: [{ source: 0, sampler: 0 }],
  materials: [{
    alphaMode: "MASK",
    alphaCutoff: 0.5,
    pbrMetallicRoughness: { baseColorFactor: [1, 1, 1, 1], baseColorTexture: { index: 0 } },
    normalTexture: { index: 0, extensions: { KHR_texture_transform: { scale: [2, 2] } } },
    occlusionTexture: { index: 0, texCoord: 1 },
  }],
};
const GLTF_PRIMITIVE = { material: 0, attributes: { POSITION: 0, NORMAL: 1, TEXCOORD_0: 2 } };
const GLTF = square(GLTF_FIELDS, GLTF_PRIMITIVE);

function glb(): Uint8Array {
  const files = square({ ...GLTF_FIELDS, buffers: [{ byteLength: 128 }] }, GLTF_PRIMITIVE);
  const json = files["a.gltf"], data = files["a b.bin"];
  const chunks = joined(words(json.length), "JSON", json, words(data.length), "BIN\0", data);
  return joined("glTF", words(2, 12 + chunks.length), chunks);
}

const MODELS: Record<string, Files> = {
  "OBJ": OBJ,
  "ASCII PLY": { "a.ply": ASCII_PLY, "red.png": RED_PNG },
  "binary PLY": { "a.ply": binaryPly(FACES) },
  "PLY of strips": { "a.ply": binaryPly(FACES.replace("face", "tristrips")) },
  "ASCII STL": { "a.stl": `solid a\n${FACET}${FACET}endsolid a\n` },
  "binary STL": { "a.stl": BINARY_STL },
  "glTF": GLTF,
  "GLB": { "a.glb": glb(), "red.png": RED_PNG },
};

function mutateAmong(files: Files, name: string): Promise<{ refused: number }> {
  return mutate(name, files[name], async (bytes) => {
    assertSound((await load({ ...files, [name]: bytes })).mesh);
  });
}

for (const [format, files] of Object.entries(MODELS)) {
  Deno.test(`loadMesh reads or refuses each mutant of ${format}`, async () => {
    assert.ok((await mutateAmong(files, Object.keys(files)[0])).refused > 0);
  });
}

Deno.test("loadMesh survives each mutant of MTL", async () => {
  assert.equal((await mutateAmong(OBJ, "a.mtl")).refused, 0);
});

Deno.test("parseScene reads or refuses each mutant of a scene", async () => {
  const scene = JSON.stringify({
    assets: { a: { source: "a.obj", bake: { patches: 64 } }, b: { generator: "bricks", seed: 7 } },
    instances: [
      { asset: "a", position: [0, 2, 0], rotation: [0, 1, 0, 1], scale: 2 },
      { asset: "b", grid: [2, 3], spacing: 3, randomYaw: 1 },
    ],
    camera: { position: [0, 6, 8], target: [0, 0, 0], fov: 50 },
    tolerance: 1,
  });
  const { refused } = await mutate("a.json", scene, (bytes) => {
    const { assets, instances, tolerancePx } = parseScene(bytes, "a.json");
    assert.ok(tolerancePx > 0);
    for (const { asset, position, rotation, scale } of instances) {
      assert.ok(assets.has(asset) && [...position, ...rotation, ...scale].every(Number.isFinite));
    }
  });
  assert.ok(refused > 0);
});
