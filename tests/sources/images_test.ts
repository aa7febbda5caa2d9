import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import encodeJpeg from "@jsquash/jpeg/encode.js";
import encodeWebp from "@jsquash/webp/encode.js";
import { encode } from "fast-png";
import { decodeRaster } from "../../bake/sources/images/decode.ts";
import { decodeRadiance } from "../../bake/sources/images/radiance.ts";
import { toImage } from "../../bake/sources/images/raster.ts";
import { png, RED_PNG, sample } from "./fixtures.ts";

async function pixels(bytes: Uint8Array): Promise<number[]> {
  return [...toImage(await decodeRaster(bytes, "a")).data];
}

const gray = new ImageData(new Uint8ClampedArray(4 * 64).map((_, i) => i % 4 < 3 ? 128 : 255), 8);
const JPEG = new Uint8Array(await encodeJpeg(gray));
const WEBP = new Uint8Array(await encodeWebp(gray, { lossless: 1 }));
const AVIF = sample("opaque.avif");

/** The samples' quarters, row by row. The last is clear in those that have alpha. */
const QUARTERS = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]];
const QUARTER_OF_PIXEL = Array.from({ length: 64 }, (_, i) => 2 * (i >> 5) + (i >> 2) % 2);

Deno.test("decodeRaster reads each format upright, with its alpha", async () => {
  for (
    const [name, tolerance] of Object.entries({
      "etc1s.ktx2": 12,
      "uastc_zstd.ktx2": 2,
      "opaque.avif": 4,
      "alpha.bmp": 0,
      "opaque.bmp": 0,
      "runs.tga": 0,
      "opaque.tga": 0,
      "keyed.png": 0,
    })
  ) {
    const expected = QUARTER_OF_PIXEL
      .flatMap((i) => [...QUARTERS[i], Number(i < 3 || name.startsWith("opaque"))]);
    const actual = await pixels(sample(name));
    const error = Math.max(...expected.map((value, i) => Math.abs(255 * value - actual[i])));
    assert.ok(error <= tolerance, `${name} is off by ${error}`);
  }
});

Deno.test("decodeRadiance reads HDR, EXR and eight-bit pictures as the same light", async () => {
  for (const name of ["opaque.hdr", "opaque.exr", "opaque.tga"]) {
    const { width, height, data } = await decodeRadiance(sample(name), name);
    assert.deepEqual([width, height], [8, 8]);
    assert.deepEqual([...data], QUARTER_OF_PIXEL.flatMap((i) => QUARTERS[i]), name);
  }
});

Deno.test("decodeRadiance keeps light above 1, and refuses what is cut off or huge", async () => {
  const rgbe = (size: string): Uint8Array =>
    Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n${size}\n\x80\x40\x00\x8b`, "latin1");
  assert.deepEqual([...(await decodeRadiance(rgbe("-Y 1 +X 1"), "a")).data], [1024, 512, 0]);
  const cases: [Uint8Array, RegExp][] = [
    [rgbe("-Y 2 +X 1"), /^Cannot read a: the Radiance HDR does not decode \(it is cut off/],
    [rgbe("-Y 20000 +X 40000"), /^Cannot read a: at 40000 x 20000 it has 800,000,000 pixels/],
    [sample("opaque.hdr").subarray(0, -20), /the Radiance HDR does not decode/],
  ];
  const exr = sample("opaque.exr");
  for (let length = 4; length < exr.length; length++) {
    cases.push([exr.subarray(0, length), /the OpenEXR does not decode \(it is cut off/]);
  }
  for (const [bytes, message] of cases) {
    await assert.rejects(decodeRadiance(bytes, "a"), { name: "InputError", message });
  }
});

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
    [RED_PNG.with(16, 127), /at 2130706433 x 1 it has 2,130,706,433 pixels, and the limit/],
    [JPEG.subarray(0, 30), /the JPEG does not decode/],
    [JPEG.subarray(0, -3), /the JPEG does not decode/],
    [WEBP.subarray(0, 22), /the WebP does not decode/],
    [sample("uastc_zstd.ktx2").subarray(0, -9), /the KTX2 does not decode \(it is cut off/],
    [sample("runs.tga").subarray(0, -2), /the TGA does not decode \(it is cut off/],
    [sample("opaque.tga").subarray(0, -2), /the TGA does not decode \(it is cut off/],
    [sample("opaque.bmp").subarray(0, -9), /the BMP does not decode/],
    [AVIF.subarray(0, -9), /the AVIF does not decode/],
    [new Uint8Array(), /the file is empty/],
    [Buffer.from("II*\0"), /it is a TIFF, not a PNG, JPEG, WebP, AVIF, KTX2, BMP or TGA picture/],
  ];
  for (const [bytes, message] of cases) {
    await assert.rejects(pixels(bytes), { name: "InputError", message });
  }
  assert.deepEqual(await pixels(JPEG), [...gray.data]);
  assert.equal(Deno.exitCode, 0);
});
