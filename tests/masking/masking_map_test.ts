import assert from "node:assert/strict";
import { decode, encode } from "fast-png";
import * as fc from "fast-check";
import { luminanceOf } from "../../bake/masking/luminance.ts";
import {
  type LuminancePicture,
  MASKING_METHODS,
  maskingMap,
} from "../../bake/masking/masking_map.ts";
import { srgbToLinear } from "../../bundle/srgb.ts";
import { Workspace } from "../cli/workspace.ts";
import { noise } from "../noise.ts";

type Paint = (x: number, y: number) => number;

function pictureOf(paint: Paint, width = 96, height = width): LuminancePicture {
  const data = new Float32Array(width * height).map((_, i) =>
    paint(i % width, Math.floor(i / width))
  );
  return { width, height, data };
}

const middleOf = (map: Float32Array): number => map[48 * 96 + 48];

function assertNear(actual: number, expected: number, slack: number): void {
  assert(Math.abs(actual - expected) <= slack, `${actual} is not ${expected}`);
}

const grating = (contrast: number, period = 4, angle = 0): Paint => (x, y) =>
  0.25 +
  0.25 * contrast * Math.cos(2 * Math.PI * (x * Math.cos(angle) + y * Math.sin(angle)) / period);

Deno.test("sarnoff gives an even picture the threshold of its brightness, and jpeg2000 nothing", async () => {
  // Ferwerda's thresholds in cd/m², at 0, 1, 10, 100 and 400 cd/m².
  for (
    const [level, threshold] of [[0, 0.1905], [0.01, 0.3913], [0.1, 1.072], [1, 5.559], [4, 22.24]]
  ) {
    const even = pictureOf(() => level), expected = 0.75 * threshold / 5.559;
    assertNear(middleOf(await maskingMap(even, "sarnoff")), expected, 0.01 * expected);
    assertNear(middleOf(await maskingMap(even, "jpeg2000")), 0, 1e-3);
  }
});

Deno.test("jpeg2000 gives equation 1 for stripes that fill one of its nine bands", async () => {
  for (const step of [4, 20, 100]) {
    const stripes = pictureOf((x) => srgbToLinear((128 + (x % 2 ? step : -step)) / 255));
    const elevation = step ** 0.3 * (1 + (10000 / 128) ** 0.2 * step ** 0.2);
    const expected = 0.375 * (elevation - 1) / 9;
    assertNear(middleOf(await maskingMap(stripes, "jpeg2000")), expected, 0.02 * expected);
  }
});

Deno.test("sarnoff follows contrast to the power 0.4, at any angle, and ignores the unseen", async () => {
  const even = middleOf(await maskingMap(pictureOf(grating(0))));
  const added = async (paint: Paint) => middleOf(await maskingMap(pictureOf(paint))) - even;
  const bold = await added(grating(0.8));
  assertNear(bold / await added(grating(0.2)), 4 ** 0.4, 0.15);
  for (const angle of [0.4, Math.PI / 4, Math.PI / 2, 2.2]) {
    assertNear(await added(grating(0.8, 4, angle)), bold, 0.1 * bold);
  }
  assert(await added(grating(0.001)) < 0.01);
  assert(
    await added(grating(0.8, 48)) < 0.1 * bold,
    "the blurred picture holds so slow a wave too",
  );
});

for (const method of MASKING_METHODS) {
  Deno.test(`${method} puts a bold pattern at 2 to 3, and only where it is`, async () => {
    const check: Paint = (x, y) => x >= 96 ? 0.25 : (x >> 1 ^ y >> 1) & 1 ? 0.5 : 0.05;
    const map = await maskingMap(pictureOf(check, 192, 96), method);
    assertNear(map[48 * 192 + 48], 2.5, 0.5);
    assert(map[48 * 192 + 144] < 0.3);
  });

  Deno.test(`${method} takes the border of the coverage for no pattern, nor for a lack of one`, async () => {
    const isInside: Paint = (x, y) => Number(Math.hypot(x - 48, y - 48) < 30);
    const coverage = Uint8Array.from(pictureOf(isInside).data), grain = noise(96 * 96);
    const disc = pictureOf((x, y) => isInside(x, y) ? 0.3 : grain[96 * y + x] / 255);
    const even = middleOf(await maskingMap(pictureOf(() => 0.3), method));
    const map = await maskingMap({ ...disc, coverage }, method);
    map.forEach((value, i) => assertNear(value, coverage[i] * even, 0.01));
    const rim = 48 * 96 + 76;
    assert((await maskingMap(disc, method))[rim] > 1);

    const stripes = await maskingMap({ ...pictureOf(grating(0.8, 4, 1)), coverage }, method);
    assert(stripes[rim] > 0.7 * middleOf(stripes));
  });

  Deno.test(`${method} shows no seam between tiles`, async () => {
    const grain = noise(640 * 24), paint: Paint = (x, y) => grain[640 * y + x] / 255;
    for (const isTall of [false, true]) {
      const strip = (start: number) =>
        maskingMap(
          isTall
            ? pictureOf((x, y) => paint(start + y, x), 24, 640 - start)
            : pictureOf((x, y) => paint(start + x, y), 640 - start, 24),
          method,
        );
      const [tiled, whole] = [await strip(0), await strip(256)];
      for (let at = 480; at < 544; at++) {
        if (isTall) assertNear(tiled[24 * at], whole[24 * (at - 256)], 0.01);
        else assertNear(tiled[at], whole[at - 256], 0.01);
      }
    }
  });

  Deno.test(`${method} gives a finite map for any size and any values`, async () => {
    const side = fc.integer({ min: 1, max: 19 });
    const values = fc.array(fc.float(), { minLength: 1, maxLength: 7 });
    const holds = fc.asyncProperty(side, side, values, async (width, height, values) => {
      const picture = pictureOf((x, y) => values[(x + 3 * y) % values.length], width, height);
      const map = await maskingMap(
        { ...picture, coverage: noise(width * height, 1, 0, 3) },
        method,
      );
      assert.equal(map.length, width * height);
      assert(map.every((value) => value >= 0 && value < Infinity));

      const even = await maskingMap(pictureOf(() => 1, width, height), method);
      for (const value of even) assertNear(value, method === "sarnoff" ? 0.75 : 0, 0.01);
    });
    await fc.assert(holds, {
      seed: 1,
      numRuns: 60,
      examples: [[1, 1, [NaN]], [1, 9, [Infinity, 0]]],
    });
  });
}

Deno.test("luminanceOf weighs linear channels, and takes coverage from alpha", () => {
  const rgba = Uint8Array.of(0, 255, 0, 128, 188, 188, 188, 127);
  const { data, coverage } = luminanceOf({
    width: 2,
    height: 1,
    channels: 4,
    maxValue: 255,
    data: rgba,
  });
  assertNear(data[0], 0.7152, 1e-4);
  assertNear(data[1], 0.5029, 1e-4);
  assert.deepEqual([...coverage], [1, 0]);
});

Deno.test("mask writes the map on its fixed scale, and refuses what it cannot use", async () => {
  const data = noise(64 * 32).map((value, i) => i % 64 < 24 ? value : 255);
  using workspace = new Workspace({
    "half.png": encode({ width: 64, height: 32, data, channels: 1 }),
    "clear.png": encode({ width: 1, height: 1, data: new Uint8Array(4) }),
  });
  const { width, height, method, max } = await workspace.json("mask half.png --out map.png");
  assert.deepEqual([width, height, method], [64, 32, "sarnoff"]);
  const map = decode(workspace.read("map.png")).data;
  assertNear(Math.max(...map), 255 * max / 4, 0.51);
  assert(map[16 * 64 + 8] > 100);
  assertNear(map[16 * 64 + 63], 255 * 0.75 / 4, 1);

  const clear = await workspace.run("mask clear.png --out map.png");
  assert.deepEqual([clear.code, clear.stderr.trim()], [
    1,
    "Cannot mask clear.png: all of it is transparent",
  ]);
  assert.equal((await workspace.run("mask half.png --out half.png")).code, 2);
});
