import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { areaVectors, assertRefused, atCorners, load, RED_PNG } from "./fixtures.ts";

const VERTICES = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const TRIANGLE = `${VERTICES}f 1 2 3\n`;
const CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];

Deno.test("readObj reads one triangle however it is spelled and encoded", async () => {
  for (
    const file of [
      TRIANGLE.trim(),
      TRIANGLE.replaceAll(" ", "\u00a0"),
      TRIANGLE.replaceAll("\n", "\r\n"),
      TRIANGLE.replaceAll("\n", "\r"),
      `\ufeff${TRIANGLE}`,
      Buffer.from(`\ufeff${TRIANGLE}`, "utf16le"),
      Buffer.from(TRIANGLE, "utf16le").swap16(),
      `f 1 2 3\n${VERTICES}`,
      `${VERTICES}f -3 -2 -1 # last three\nv 9 9 9\n`,
      `${VERTICES}f 1\\\r\n 2 \\ \n3\nl 1 2\n`,
      `${VERTICES}f 1/1/1 2/2/2 3/3/3\n`,
      `${VERTICES}vn nan nan nan\nf 1//1 2//1 3//1\n`,
      "# C:\\\n\tv -0 .0 0. 1\nv +1e0 0 0\nv 0 1.00000000000000000 0\nf 1 2 3",
    ]
  ) {
    const { mesh, warnings } = await load({ "A.OBJ": file });
    assert.deepEqual(atCorners(mesh, "positions"), CORNERS);
    assert.deepEqual(atCorners(mesh, "normals"), Array(3).fill([0, 0, 1]));
    assert.deepEqual(mesh.materials, [{ color: [0.62, 0.6, 0.56] }]);
    assert.deepEqual([mesh.origin, warnings], [[0, 0, 0], []]);
  }
});

Deno.test("readObj keeps a concave polygon's area, winding and corners", async () => {
  // 5
  // | \ 4     4 is a notch, and 2 lies on a straight edge.
  // 1-2-3
  const vertices = "v 0 0 0\nv 2 0 0\nv 4 0 0\nv 1 1 0\nv 0 4 0\n";
  for (const [face, side] of [["1 2 3 4 5", 1], ["3 4 5 1 2", 1], ["5 4 3 2 1", -1]] as const) {
    const { mesh } = await load({ "a.obj": `${vertices}f ${face}\n` });
    const areas = areaVectors(mesh).map(([, , z]) => z * side);
    assert.equal(areas.length, 3);
    assert.ok(areas.every((area) => area >= 0));
    assert.equal(areas.reduce((a, b) => a + b), 4);
  }
});

Deno.test("readObj flips uvs, and computes only the normals that are missing", async () => {
  const faces = "vt 0.25 0.25\nvn 0 2 0\nf 1/1/1 2/1/1 3\n";
  const { mesh } = await load({ "a.obj": VERTICES + faces });
  assert.deepEqual(atCorners(mesh, "uvs"), [[0.25, 0.75], [0.25, 0.75], [0, 0]]);
  assert.deepEqual(atCorners(mesh, "normals"), [[0, 1, 0], [0, 1, 0], [0, 0, 1]]);
});

Deno.test("readObj keeps an edge between smoothing groups, unless it would facet a scan", async () => {
  // A roof whose two sides meet at 23°.
  const roof = "v 0 0 1\nv 0 5 1\nv -5 0 0\nv 5 0 0\n";
  const ridgeOf = async (left: string, right: string, rest = "") => {
    const { mesh } = await load({ "a.obj": `${roof}${left}\nf 1 2 3\n${right}\nf 1 4 2\n${rest}` });
    return [0, 3].map((corner) => atCorners(mesh, "normals")[corner][0]);
  };
  const smooth = [0, 0], sharp = [-0.1961, 0.1961];
  assert.deepEqual(await ridgeOf("", ""), smooth);
  assert.deepEqual(await ridgeOf("s 1", "s 1"), smooth);
  assert.deepEqual(await ridgeOf("s 1", "s 2"), sharp);
  assert.deepEqual(await ridgeOf("s off", ""), sharp);
  assert.deepEqual(await ridgeOf("s 0", ""), sharp);
  assert.deepEqual(await ridgeOf("s off", "", "f 3 3 3\n".repeat(10_000)), smooth);
});

Deno.test("readObj survives uvs that are not numbers", async () => {
  const { mesh, warnings } = await load({ "a.obj": `${VERTICES}vt nan -1.#IND\nf 1/1 2/1 3/1\n` });
  assert.deepEqual(atCorners(mesh, "uvs")[0], [0, 0]);
  assert.deepEqual(warnings, ["a.obj has uvs that are not numbers. They are read as 0."]);
});

Deno.test("readObj makes vertex colours linear, from either range", async () => {
  for (const color of ["1 0.2 0", "255 51 0"]) {
    const { mesh } = await load({ "a.obj": `v 0 0 0\nv 1 0 0 ${color}\nv 0 1 0\nf 1 2 3\n` });
    assert.deepEqual(atCorners(mesh, "colors"), [[1, 1, 1], [1, 0.0331, 0], [1, 1, 1]]);
    assert.deepEqual(mesh.materials, [{ color: [1, 1, 1] }]);
  }
});

Deno.test("readObj keeps millimetres at survey coordinates", async () => {
  const vertices = "v 500000 4000000 0\nv 500000.002 4000000 0\nv 500000 4000002 0\nv 0 0 0\n";
  const { mesh } = await load({ "a.obj": `${vertices}f 1 2 3\n` });
  assert.deepEqual(mesh.origin, [500000, 4000001, 0]);
  assert.deepEqual(atCorners(mesh, "positions"), [[0, -1, 0], [0.002, -1, 0], [0, 1, 0]]);
});

Deno.test("readObj reads the materials in use, and each picture once", async () => {
  const { mesh, reads, warnings } = await load({
    "m/a.obj": `mtllib my lib.mtl # note\n${VERTICES}vt 0 0\n` +
      "usemtl old brick\nf 1/1 2/1 3/1\nusemtl #2\nf 1 2 3\nusemtl old brick\nf 1 2 3\n",
    "m/my lib.mtl": Buffer.from(
      "newmtl old\u00a0brick\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on maps\\1 é.png\nnorm -bm 1 maps\\1 é.png\n" +
        "newmtl #2\nKd 0.5 0.25 1\nnewmtl unused\nmap_Kd unused.png\n",
      "latin1",
    ),
    "m/maps/1 é.png": RED_PNG,
  });
  assert.deepEqual([reads, warnings], [["m/a.obj", "m/my lib.mtl", "m/maps/1 é.png"], []]);
  assert.deepEqual([...mesh.triangleMaterials!], [0, 1, 0]);
  assert.deepEqual(mesh.materials.map(({ color }) => color), [[1, 1, 1], [0.5, 0.25, 1]]);
  const { colorMap, normalMap } = mesh.materials[0];
  assert.deepEqual([...colorMap!.image.data], [255, 0, 0, 255]);
  assert.deepEqual([colorMap!.wrapU, normalMap!.wrapU], ["clamp-to-edge", "repeat"]);
});

Deno.test("readObj finds a texture beside the model, and warns of what is missing", async () => {
  const { mesh, warnings } = await load({
    "a.obj": `mtllib a.mtl\nmtllib b.mtl\nusemtl m\n${VERTICES}vt 0 0\nf 1/1 2/1 3/1\n`,
    "a.mtl": "newmtl m\nmap_Kd C:\\Users\\me\\red.png\nnorm gone.png\n",
    "red.png": RED_PNG,
  });
  assert.equal(mesh.materials[0].colorMap!.image.width, 1);
  assert.deepEqual(warnings, [
    "No b.mtl. a.obj is read without it.",
    "No gone.png. a.mtl is read without it.",
  ]);
});

Deno.test("readObj names the line and the cause of a fault", async () => {
  for (
    const [file, cause] of [
      ["", "the file is empty"],
      ["# nothing\n", "it has no vertices and no faces"],
      [VERTICES, "it has 3 vertices but no faces; mesh a point cloud first"],
      [`${VERTICES}f 1 2 900\n`, "line 4 uses vertex 900, but the file has 3"],
      [`${VERTICES}f 0 1 2\n`, "line 4 uses vertex 0, but OBJ counts from 1"],
      [`${VERTICES}f 1 2 -4\n`, "line 4 uses vertex -4, but only 3 come before it"],
      [`${VERTICES}vt 0 0\nf 1/1 2/2 3/1\n`, "line 5 uses uv 2, but the file has 1"],
      [`${VERTICES}f 1 2 x\n`, 'line 4 has "x" where a vertex index should be'],
      [`${TRIANGLE}f 1 2`, "line 5 is cut off within a face"],
      ["v 0 0 0\r\nv 1 nan 0\r\n", 'line 2 has "nan" where a coordinate should be'],
      ["v 0 0", "line 1 ends where a coordinate should be"],
      ["v 0,5 0 0", 'line 1 has "0,5" where a coordinate should be; write decimals with a point'],
      ["v 1 1 1\nf 1 1 1\n", "all its vertices lie at one point"],
    ]
  ) await assertRefused({ "a.obj": file }, `Cannot read a.obj: ${cause}`);
});
