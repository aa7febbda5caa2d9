import assert from "node:assert/strict";
import { join } from "node:path";
import { decode, encode } from "fast-png";
import { decodePicture } from "../../bake/compare/picture.ts";
import { pictureDistance } from "../../bake/compare/picture_distance.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { ROOT, SAIL, Workspace } from "../cli/workspace.ts";
import { assertNear } from "./near.ts";

const png = (...greys: number[]) =>
  encode({ width: greys.length, height: 1, channels: 1, data: new Uint8Array(greys) });
/** The sail, and a wing that leaves its foot at a right angle. */
const WINGED = `${SAIL}v 0 0 1\nf 1 2 4\n`;
const FILES = {
  "sail.obj": SAIL,
  "winged.obj": WINGED,
  "a.png": png(10, 20, 30),
  "b.png": png(10, 25, 10),
  "short.png": png(10),
  "model.fbx": "Kaydara FBX Binary",
};

Deno.test("compare measures meshes, and colours the denser one by its distance", async () => {
  using space = new Workspace(FILES);
  const found = await space.json("compare sail.obj winged.obj --out map.ply");
  assert.deepEqual([found.hausdorff, found.aToB.rms, found.map], [1, 0, { mesh: "b", redAt: 1 }]);
  assertNear(found.hausdorffShare, 1 / Math.sqrt(13), 1e-9);
  assertNear(found.rms, Math.sqrt(1 / 6 / 4 / 2), 2e-3);

  const { positions, colors } = await loadMesh({ source: space.path("map.ply") });
  const strongestAt = (z: number) => {
    const at = positions.findIndex((value, i) => i % 3 === 2 && Math.abs(value - z) < 0.004) - 2;
    const color = colors!.subarray(at, at + 3);
    return color.indexOf(Math.max(...color));
  };
  assert.deepEqual([1, 0.25, 0].map(strongestAt), [0, 1, 2]);
});

Deno.test("compare draws the error map from both sides", async () => {
  using space = new Workspace(FILES);
  await space.json("compare winged.obj sail.obj --out map.png");
  const { width, data } = decode(space.read("map.png")), blues = [0, 0];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 2] > data[i] + 50) blues[Math.floor(2 * (i / 4 % width) / width)]++;
  }
  assert.ok(blues.every((count) => count > 20_000), `${blues}`);
});

Deno.test("compare measures pictures, and writes their difference", async () => {
  using space = new Workspace(FILES);
  const found = await space.json("compare a.png b.png --out d.png");
  assertNear(found.rmse, Math.sqrt(425 / 3), 1e-9);
  for (const key of ["ssim", "msSsim", "msSsimStar"]) assert.ok(found[key] < 1, key);
  assert.deepEqual([...decode(space.read("d.png")).data.filter((_, i) => i % 4 === 0)], [
    0,
    64,
    255,
  ]);
});

Deno.test("compare refuses what it cannot do, and says why", async () => {
  using space = new Workspace(FILES);
  const refusals = [
    ["a.png", 2, /compare needs A and B/],
    ["a.png b.png a.png", 2, /takes A and B, but was given/],
    ["a.png sail.obj", 1, /a\.png with sail\.obj: one is a mesh and the other a picture/],
    ["a.png short.png", 1, /sizes differ, 3x1 and 1x1/],
    ["model.fbx model.fbx", 1, /model\.fbx: it is not a PNG.* a mesh file's name ends in/],
    ["sail.obj winged.obj --out winged.obj", 2, /would overwrite the input/],
  ] as const;
  for (const [line, expected, message] of refusals) {
    const { code, stderr } = await space.run(`compare ${line}`);
    assert.match(stderr, message);
    assert.equal(code, expected);
  }
});

Deno.test("decodePicture puts whole-number and floating-point formats on one scale", async () => {
  const read = (name: string) =>
    decodePicture(Deno.readFileSync(join(ROOT, "tests/sources/pictures", name)), name);
  const bmp = await read("opaque.bmp");
  for (const name of ["opaque.tga", "opaque.exr", "opaque.hdr"]) {
    const { rmse } = await pictureDistance(bmp, await read(name));
    assert.ok(rmse < 2, `${name}: ${rmse}`);
  }
});
