import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertRefused, atCorners, load } from "./fixtures.ts";

const ASCII = "solid vertex\nfacet normal 0 0 0\nouter loop\n" +
  "vertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n";

function binary(count: number, title = "solid, as some binary files begin"): Uint8Array {
  const bytes = Buffer.alloc(134);
  bytes.write(title.padEnd(80));
  bytes.writeUInt32LE(count, 80);
  [0, 0, 0, 1, 0, 0, 0, 1, 0].forEach((value, i) => bytes.writeFloatLE(value, 96 + 4 * i));
  return bytes;
}

Deno.test("readStl tells ASCII from binary", async () => {
  for (
    const file of [
      ASCII,
      ASCII.toUpperCase(),
      ASCII.replace("\n", "\0\n"),
      `# ${"note ".repeat(300)}\n${ASCII}`,
      binary(1),
      binary(0),
      binary(1, "solid a\nendsolid a"),
    ]
  ) {
    const { mesh } = await load({ "a.stl": file });
    assert.deepEqual(atCorners(mesh, "positions"), [[0, 0, 0], [1, 0, 0], [0, 1, 0]]);
  }
});

Deno.test("readStl names what is wrong with text", async () => {
  await assertRefused({ "a.stl": "<html>".repeat(30) }, /it is text, but has no "solid"/);
  await assertRefused(
    { "a.stl": ASCII.replace("endloop\n", "") },
    'Cannot read a.stl: line 7 has "endfacet" where "endloop" should be',
  );
});

Deno.test("readStl refuses a file that is cut off", async () => {
  await assertRefused(
    { "a.stl": ASCII.slice(0, -9) },
    "Cannot read a.stl: it is cut off at line 9",
  );
  await assertRefused(
    { "a.stl": binary(4e9) },
    "Cannot read a.stl: its header promises 4000000000 triangles, but the file holds 1",
  );
});
