import assert from "node:assert/strict";
import { ssim } from "ssim.js";
import type { Picture } from "../../bake/compare/picture.ts";
import { pictureDistance, ssimMap } from "../../bake/compare/picture_distance.ts";
import { noise } from "../noise.ts";
import { assertNear } from "./near.ts";

const [C1, C2] = [2.55 ** 2, 7.65 ** 2];

function grey(width: number, height: number, at: (x: number, y: number) => number): Picture {
  const data = new Float32Array(width * height).map((_, i) => at(i % width, i / width | 0));
  return { width, height, channels: 1, data };
}

const stripes = (swing: number, mean = 100) =>
  grey(176, 176, (x) => mean + (x % 2 ? swing : -swing));

Deno.test("pictureDistance gives the formulas' values for a shift in brightness", async () => {
  const found = await pictureDistance(stripes(0), stripes(0, 50));
  const luminance = (1e4 + C1) / (12500 + C1);
  assertNear(found.rmse, 50, 1e-9);
  assertNear(found.ssim, luminance, 1e-9);
  assertNear(found.msSsim, luminance ** 0.1333, 1e-9);
  assertNear(found.msSsimStar, 0.8 ** 0.1333, 1e-9);
  assert.equal(found.scales, 5);
});

Deno.test("pictureDistance gives them for stripes weakened, flattened and inverted", async () => {
  // The stripes are gone from the second scale on.
  const weak = await pictureDistance(stripes(20), stripes(10)), kept = (400 + C2) / (500 + C2);
  assertNear(weak.ssim, kept, 1e-4);
  assertNear(weak.msSsim, kept ** 0.0448, 1e-4);
  assertNear(weak.msSsimStar, 0.8 ** 0.0448, 1e-9);
  const flat = await pictureDistance(stripes(20), stripes(0));
  assertNear(flat.ssim, C2 / (400 + C2), 1e-4);
  assert.equal(flat.msSsimStar, 0);
  const negative = await pictureDistance(stripes(20), stripes(-20));
  assertNear(negative.ssim, (C2 - 800) / (800 + C2), 1e-4);
  assert.deepEqual([negative.msSsim, negative.msSsimStar], [0, 0]);
});

Deno.test("wider stripes reach more scales, each with its own exponent", async () => {
  for (const [width, exponent] of [[2, 0.0448 + 0.2856], [4, 0.0448 + 0.2856 + 0.3001]]) {
    const [a, b] = [20, 10].map((swing) =>
      grey(176, 176, (_, y) => 100 + (y & width ? swing : -swing))
    );
    assertNear((await pictureDistance(a, b)).msSsimStar, 0.8 ** exponent, 1e-9);
  }
});

Deno.test("MS-SSIM* counts the 8 x 8 windows that one faint pixel spoils", async () => {
  const dotted = grey(20, 20, (x, y) => x === 10 && y === 10 ? 200 + 1 / 257 : 200);
  const { msSsimStar, scales } = await pictureDistance(grey(20, 20, () => 200), dotted);
  assert.equal(scales, 1);
  assertNear(msSsimStar, (1 - 64 / 169) ** (2 * 1.0001), 1e-6);
});

Deno.test("SSIM and its map agree with ssim.js", async () => {
  const [width, height] = [45, 150], grain = noise(width * height, 3, 0, 60);
  const wave = (x: number, y: number) => Math.round(100 + 80 * Math.sin(x / 5) * Math.cos(y / 9));
  const [a, b] = [0, 1].map((share) => ({
    width,
    height,
    data: new Uint8ClampedArray(4 * width * height).map((_, i) =>
      i % 4 === 3 ? 255 : wave((i >> 2) % width, (i >> 2) / width | 0) + share * grain[i >> 2]
    ),
  }));
  const judged = ssim(a, b, { ssim: "original", downsample: false });
  const [x, y] = [a, b].map((picture) => ({ ...picture, data: new Uint8Array(picture.data) }));
  assertNear((await pictureDistance(x, y)).ssim, judged.mssim, 1e-6);
  const map = await ssimMap(x, y), columns = judged.ssim_map.width;
  judged.ssim_map.data.forEach((value, i) => {
    assertNear(map[((i / columns | 0) + 5) * width + i % columns + 5], value, 1e-5);
  });
});

Deno.test("equal pictures of any size score 1, over the scales that fit", async () => {
  const sizes = [[1, 1, 1], [300, 2, 1], [20, 40, 1], [21, 21, 2], [160, 170, 4], [161, 163, 5]];
  for (const [width, height, scales] of sizes) {
    const picture = { width, height, channels: 3, data: noise(3 * width * height) };
    const found = await pictureDistance(picture, picture);
    assert.deepEqual([found.rmse, found.scales], [0, scales]);
    for (const value of [found.ssim, found.msSsim, found.msSsimStar]) assertNear(value, 1, 1e-9);
  }
});

Deno.test("pictureDistance sees depth, colour and holes, but not hidden colour", async () => {
  const pixel = (...values: number[]): Picture => (
    { width: 1, height: 1, channels: values.length, data: new Uint8Array(values) }
  );
  const deep = (value: number) => ({ ...pixel(0), maxValue: 65535, data: Uint16Array.of(value) });
  const cases: [Picture, Picture, number][] = [
    [pixel(9), pixel(9, 9, 9, 255), 0],
    [pixel(9), deep(9 * 257), 0],
    [pixel(9), deep(9 * 257 + 1), 1 / 257],
    [pixel(9), pixel(9, 9, 39), 30 / Math.sqrt(3)],
    [pixel(1, 2, 3, 0), pixel(200, 0), 0],
    [pixel(0, 0), pixel(0), 255],
    [pixel(255, 0), pixel(255), 255],
  ];
  for (const [a, b, rmse] of cases) assertNear((await pictureDistance(a, b)).rmse, rmse, 1e-9);
});
