import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { checkLimit, LIMITS } from "../../bake/sources/limits.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { assertRefused, RED_PNG } from "./fixtures.ts";
import { square } from "./gltf_square.ts";

Deno.test("checkLimit allows a large scan and its texture", () => {
  assert.doesNotThrow(() => {
    checkLimit("a", 7_000_000, "triangles");
    checkLimit("a", 21_000_000, "vertices");
    checkLimit("a", 16384 ** 2, "pixels");
  });
});

Deno.test("diskIo refuses a file by its size", async () => {
  const source = await Deno.makeTempFile({ suffix: ".obj" });
  try {
    // It is a hole, and takes no room.
    await Deno.truncate(source, LIMITS.bytes + 1);
    await assert.rejects(loadMesh({ source }), {
      name: "InputError",
      message: `Cannot read ${source}: it has 4,294,967,297 bytes, and the limit is 4,294,967,296`,
    });
  } finally {
    await Deno.remove(source);
  }
});

Deno.test("readPly and readStl refuse a mesh by its header", async () => {
  const ply = (vertices: number, faces: number) => ({
    "a.ply": `ply\nformat ascii 1.0\nelement vertex ${vertices}\nelement face ${faces}\nend_header`,
  });
  await assertRefused(ply(3, 2e7), /at least 20,000,000 triangles, and the limit is 12,000,000$/);
  await assertRefused(ply(4e7, 1), /promises 40,000,000 vertices, and the limit is 36,000,000$/);
  await assertRefused(ply(4e7, 0), /mesh a point cloud first$/);

  const count = LIMITS.triangles + 1, stl = new Uint8Array(84 + 50 * count);
  new DataView(stl.buffer).setUint32(80, count, true);
  await assertRefused({ "a.stl": stl }, /^Cannot read a.stl: it has 12,000,001 triangles/);
});

Deno.test("readGltf refuses a scene by its counts times its copies", async () => {
  const zeros = (count: number) => ({ type: "VEC3", count, componentType: 5126 });
  const primitive = { attributes: { POSITION: 0 }, mode: 4 };
  const extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } };
  const cases: [object, RegExp][] = [
    [
      { accessors: [zeros(3e6)], nodes: Array(13).fill({ mesh: 0 }), scenes: [] },
      /its scene has 13,000,000 triangles/,
    ],
    [
      { accessors: [zeros(3e4), zeros(1e4)], nodes: [{ mesh: 0, extensions }] },
      /its scene has 100,000,000 triangles/,
    ],
    [
      { accessors: [zeros(3), zeros(2e6)], nodes: [{ mesh: 0, extensions }] },
      /its scene has 2,000,000 parts/,
    ],
    [{ accessors: [zeros(3), zeros(1e9)] }, /its data unpacks to 12,000,000,036 bytes/],
  ];
  for (const [json, message] of cases) await assertRefused(square(json, primitive), message);
});

Deno.test("loadTerrain refuses a heightmap by the size that it declares", async () => {
  const picture = Buffer.from(RED_PNG);
  picture.writeUInt32BE(4097, 16);
  picture.writeUInt32BE(4097, 20);
  await assertRefused(
    { "h.png": picture },
    "Cannot read h.png: scale it down to 2450 x 2450; at 4097 x 4097 it makes 33,554,432 " +
      "triangles, and the limit is 12,000,000",
    { heightmap: "h.png" },
  );
});
