import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertRefused, atCorners, load } from "./fixtures.ts";

const ASCII = "solid vertex\nfacet normal 0 0 0\nouter loop\n" +
  "vertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n";

function binary(count: number): Uint8Array {
  const bytes = Buffer.alloc(134);
  bytes.write("solid, as some binary files begin".padEnd(80));
  bytes.writeUInt32LE(count, 80);
  [0, 0, 0, 1, 0, 0, 0, 1, 0].forEach((value, i) => bytes.writeFloatLE(value, 96 + 4 * i));
  return bytes;
}

Deno.test("readStl tells ASCII from binary", async () => {
  for (const file of [ASCII, ASCII.toUpperCase(), ASCII.replace("\n", "\0\n"), binary(1)]) {
    const { mesh } = await load({ "a.stl": file });
    assert.deepEqual(atCorners(mesh, "positions"), [[0, 0, 0], [1, 0, 0], [0, 1, 0]]);
  }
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
