import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { areaVectors, assertRefused, atCorners, load, RED_PNG } from "./fixtures.ts";

function header(format: string, { vertex = "", face = "", faces = 1 } = {}): string {
  return `ply\nformat ${format} 1.0\nelement vertex 3\n` +
    `property float x\nproperty float y\nproperty float z\n${vertex}` +
    `element face ${faces}\nproperty list int int vertex_indices\n${face}end_header\n`;
}

function binary(endian: "little" | "big", x = 1, faces = 1): Uint8Array {
  const body = Buffer.concat([
    new Uint8Array(new Float32Array([0, 0, 0, x, 0, 0, 0, 1, 0]).buffer),
    new Uint8Array(new Int32Array([3, 0, 1, 2]).buffer),
  ]);
  const head = Buffer.from(header(`binary_${endian}_endian`, { faces }));
  return Buffer.concat([head, endian === "big" ? body.swap32() : body]);
}

const VERTICES = "0 0 0\n1 0 0\n0 1 0\n";

Deno.test("readPly reads ASCII and both byte orders alike", async () => {
  for (const file of [`${header("ascii")}${VERTICES}3 0 1 2`, binary("little"), binary("big")]) {
    const { mesh } = await load({ "a.ply": file });
    assert.deepEqual(atCorners(mesh, "positions"), [[0, 0, 0], [1, 0, 0], [0, 1, 0]]);
  }
});

Deno.test("readPly reads colours of vertices or of faces, and uvs", async () => {
  const rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
  const vertex = `${rgb}property float s\nproperty float t\n`;
  const { mesh } = await load({
    "a.ply": header("ascii", { vertex }) + VERTICES.replaceAll("\n", " 255 51 0 1 0.25\n") +
      "3 0 1 2",
  });
  assert.deepEqual(atCorners(mesh, "colors")[0], [1, 0.0331, 0]);
  assert.deepEqual(atCorners(mesh, "uvs")[0], [1, 0.75]);

  const byFace = await load({
    "a.ply": `${header("ascii", { face: rgb })}${VERTICES}3 0 1 2 0 0 255`,
  });
  assert.deepEqual(atCorners(byFace.mesh, "colors"), Array(3).fill([0, 0, 1]));
});

Deno.test("readPly reads MeshLab's uvs of faces and its textures", async () => {
  const face = "property list uchar float texcoord\nproperty int texnumber\n";
  const textures = "comment TextureFile gone.png\ncomment TextureFile a b.png\n";
  const { mesh, warnings } = await load({
    "a.ply": header("ascii", { face }).replace("element", `${textures}element`) +
      `${VERTICES}3 0 1 2 6 0 0 1 0 0 1 1\n`,
    "a b.png": RED_PNG,
  });
  assert.deepEqual(atCorners(mesh, "uvs"), [[0, 1], [1, 1], [0, 0]]);
  assert.equal(mesh.materials[mesh.triangleMaterials![0]].colorMap!.image.width, 1);
  assert.deepEqual(warnings, ["No gone.png. a.ply is read without it."]);
});

Deno.test("readPly unpacks triangle strips, each from its own start", async () => {
  const head = header("ascii", { faces: 2 }).replace("face", "tristrips").replace("x 3", "x 4");
  const body = `${VERTICES}1 1 0\n7 0 1 2 -1 2 1 3\n4 0 1 2 3\n`;
  const { mesh } = await load({ "a.ply": head + body });
  assert.deepEqual(areaVectors(mesh), Array(4).fill([0, 0, 0.5]));
  await assertRefused(
    { "a.ply": head + body.replace("-1", "-2") },
    "Cannot read a.ply: strip 1 uses vertex -2, but the file has 4, counted from 0",
  );
});

Deno.test("readPly names the place and the cause of a fault", async () => {
  const ascii = header("ascii") + VERTICES;
  const cases: [string | Uint8Array, string][] = [
    ["solid", 'it does not start with "ply"'],
    [ascii.slice(0, 21), 'its header has no "end_header"'],
    [ascii.replace("float", "real"), 'line 4 has "real" where a number type should be'],
    [ascii.replace("vertex 3", "vertex -3"), 'line 3 has "-3" where a count should be'],
    [`${ascii}3 0 1 3`, "face 1 uses vertex 3, but the file has 3, counted from 0"],
    [`${ascii}3 0 one 2`, 'line 13 has "one" where a number should be'],
    [`${ascii}3 0 1 2\n3 0 1 2`, "line 14 has more data than the header promises"],
    [`${ascii}3 0 1`, "it is cut off at face 1 of 1"],
    [binary("little", 1, 4e6), "it is cut off at face 2 of 4000000"],
    [ascii.replace("element face", "element vertex"), "line 7 repeats the element vertex"],
    [ascii.replace("list int ", "") + "0", 'its faces have no list "vertex_indices"'],
    [`${header("ascii")}0 0 0 1.#QNAN 0 0 0 1 0 3 0 1 2`, "vertex 2 has NaN as its x"],
    [binary("big", 2 ** 64), "vertex 2 has 18446744073709552000 as its x, and the limit is 1e+18"],
    [header("ascii", { faces: 0 }), "it has 3 vertices but no faces; mesh a point cloud first"],
    [binary("big", NaN), "vertex 2 has NaN as its x"],
  ];
  for (const [file, cause] of cases) {
    await assertRefused({ "a.ply": file }, `Cannot read a.ply: ${cause}`);
  }
});
