import assert from "node:assert/strict";
import encodeJpeg from "@jsquash/jpeg/encode.js";
import encodeWebp from "@jsquash/webp/encode.js";
import { encode } from "fast-png";
import { decodeRaster } from "../../bake/sources/images/decode.ts";
import { toImage } from "../../bake/sources/images/raster.ts";
import { png, RED_PNG } from "./fixtures.ts";

async function pixels(bytes: Uint8Array): Promise<number[]> {
  return [...toImage(await decodeRaster(bytes, "a")).data];
}

const gray = new ImageData(new Uint8ClampedArray(4 * 64).map((_, i) => i % 4 < 3 ? 128 : 255), 8);
const JPEG = new Uint8Array(await encodeJpeg(gray));
const WEBP = new Uint8Array(await encodeWebp(gray, { lossless: 1 }));

Deno.test("decodeRaster reads PNGs of 16 bits, of 2 bits and with a palette", async () => {
  assert.deepEqual(await pixels(png(1, 2, new Uint16Array([0x3333, 0xffff]))), [51, 51, 51, 255]);

  const data = new Uint8Array([0b01_000000, 0b00_000000]);
  const packed = { width: 1, height: 2, depth: 2, channels: 1, data } as const;
  assert.deepEqual(await pixels(encode(packed)), [85, 85, 85, 255, 0, 0, 0, 255]);
  const palette = [[1, 2, 3], [4, 5, 6]];
  assert.deepEqual(await pixels(encode({ ...packed, palette })), [4, 5, 6, 255, 1, 2, 3, 255]);
});

Deno.test("decodeRaster knows JPEG and WebP by their content", async () => {
  assert.deepEqual(await pixels(JPEG), [...gray.data]);
  assert.deepEqual(await pixels(WEBP), [...gray.data]);
});

Deno.test("decodeRaster refuses what is cut off or unknown, and works afterwards", async () => {
  const cases: [Uint8Array, RegExp][] = [
    [RED_PNG.subarray(0, 45), /^Cannot read a: the PNG does not decode \(it is cut off/],
    [RED_PNG.with(16, 127), /claims to be 2130706433 x 1 pixels/],
    [JPEG.subarray(0, 30), /the JPEG does not decode/],
    [JPEG.subarray(0, -3), /the JPEG does not decode/],
    [WEBP.subarray(0, 22), /the WebP does not decode/],
    [new Uint8Array(), /it is not a PNG, JPEG or WebP picture/],
  ];
  for (const [bytes, message] of cases) {
    await assert.rejects(pixels(bytes), { name: "InputError", message });
  }
  assert.deepEqual(await pixels(JPEG), [...gray.data]);
  assert.equal(Deno.exitCode, 0);
});
