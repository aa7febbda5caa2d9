import assert from "node:assert/strict";
import { areaVectors, assertRefused, atCorners, load, png, RED_PNG } from "./fixtures.ts";

Deno.test("loadTerrain lays 16-bit samples out with the top row at -z", async () => {
  const { mesh } = await load(
    { "h.png": png(2, 1, new Uint16Array([0, 1, 2, 65535])), "c.png": RED_PNG },
    { heightmap: "h.png", size: [4, 2], height: 65535, color: "c.png" },
  );
  assert.deepEqual([...mesh.positions], [-2, 0, -1, 2, 1, -1, -2, 2, 1, 2, 65535, 1]);
  assert.deepEqual([...mesh.uvs!], [0, 0, 1, 0, 0, 1, 1, 1]);
  assert.deepEqual(areaVectors(mesh).map(([, y]) => y), [4, 4]);
  assert.deepEqual(mesh.materials[0].color, [1, 1, 1]);
  assert.equal(mesh.materials[0].colorMap!.wrapU, "clamp-to-edge");
});

Deno.test("loadTerrain defaults to unit spacing and a tenth of the longer side", async () => {
  const ramp = png(3, 1, new Uint8Array([255, 255, 255, 0, 0, 0]));
  const { mesh } = await load({ "h.png": ramp }, { heightmap: "h.png" });
  assert.deepEqual(atCorners(mesh, "positions")[0], [-1, 0.2, -0.5]);
  assert.deepEqual(atCorners(mesh, "normals"), Array(12).fill([0, 0.9806, 0.1961]));
});

Deno.test("loadTerrain reads terrain-RGB in metres, and warns if it is read as grey", async () => {
  const files = {
    "h.png": png(2, 3, new Uint8Array([1, 134, 160, 1, 134, 165, 0, 0, 0, 2, 26, 32])),
  };
  const { mesh } = await load(files, { heightmap: "h.png", encoding: "terrain-rgb" });
  assert.deepEqual([...mesh.positions], [-15, 0, -15, 15, 0.5, -15, -15, -1e4, 15, 15, 3776, 15]);
  assert.match((await load(files, { heightmap: "h.png" })).warnings[0], /terrain-rgb/);
});

Deno.test("loadTerrain refuses a picture that cannot be a terrain", async () => {
  await assertRefused({ "h.png": RED_PNG }, /pixels, not 1 x 1$/, { heightmap: "h.png" });
  await assertRefused(
    { "h.png": png(2, 1, new Uint8Array(4)) },
    "Cannot read h.png: it is grey, but terrain-RGB needs colour",
    { heightmap: "h.png", encoding: "terrain-rgb" },
  );
});
