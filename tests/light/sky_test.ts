import assert from "node:assert/strict";
import { encode } from "fast-png";
import type { Vec3 } from "../../bundle/vector.ts";
import { loadPanorama, sharedExponent } from "../../viewer/load/panorama.ts";
import { assetOf, placed, shareChanged } from "../runtime/stage.ts";
import { meshOf, rock } from "../shapes.ts";
import { BACKGROUND, bothPictures, isNear, litStage, rigOf, seenAt, square } from "./studio.ts";

const MIRROR = await assetOf(square({ roughness: 0, metalness: 1 }));

/** From the sRGB bytes that `paint` gives each direction. */
function panoramaOf(paint: (direction: Vec3) => number[], width = 128, warn = assert.fail) {
  const height = 64, data = new Uint8Array(3 * width * height);
  for (let i = 0; i < width * height; i++) {
    const turn = 2 * Math.PI * ((i % width + 0.5) / width - 0.5);
    const down = Math.PI * (Math.floor(i / width) + 0.5) / height, out = Math.sin(down);
    data.set(paint([out * Math.sin(turn), Math.cos(down), -out * Math.cos(turn)]), 3 * i);
  }
  const read = () => Promise.resolve(encode({ width, height, data, channels: 3 }));
  return loadPanorama("sky.png", { read, warn });
}

const decoded = (texel: number) =>
  [0, 9, 18].map((shift) => (texel >> shift & 511) * 2 ** ((texel >>> 27) - 24));

/** Red grows along x, green along y and blue along z. */
const compass = (direction: number[]) => direction.map((value) => 100 + 90 * value);
const COMPASS = await panoramaOf(compass);

Deno.test("a panorama shows in each direction what it holds there, on every face", async () => {
  const instances = [placed("mirror", [50, 30, 70], [1e-3, 1e-3, 1e-3])];
  using stage = await litStage({ mirror: MIRROR }, rigOf([], { panorama: COMPASS }), instances);
  for (let face = 0; face < 6; face++) {
    const look = [0.3, -0.5, 0.4].with(face >> 1, face % 2 ? -1 : 1) as Vec3;
    const camera = { position: [0, 0, 0] as Vec3, target: look, fov: 40 };
    const seen = seenAt(await stage.pixels({ camera, shading: "full" }), 0);
    const expected = compass(look.map((value) => value / Math.hypot(...look)));
    assert.ok(isNear(seen, expected, 3), `${seen}, not ${expected}`);
  }
});

Deno.test("a mirror shows what is behind the eye, turned as the scene says", async () => {
  const behind = [[0, [0, 0, 1]], [90, [-1, 0, 0]]] as const;
  for (const [rotation, direction] of behind) {
    const rig = rigOf([], { panorama: COMPASS, rotation, background: rotation === 0 });
    const [drawn, reference] = await bothPictures({ mirror: MIRROR }, rig);
    assert.ok(isNear(seenAt(drawn, 0), compass([...direction]), 3), `${seenAt(drawn, 0)}`);
    assert.equal(isNear(seenAt(drawn, 1.4), BACKGROUND), rotation !== 0);
    assert.equal(shareChanged(drawn, reference, 3) < 0.005, true);
  }
});

Deno.test("white metal of any roughness is lost against an even sky", async () => {
  const panorama = await panoramaOf(() => [150, 150, 150]);
  for (const roughness of [0.1, 0.4, 1]) {
    const materials = [{ color: [1, 1, 1] as Vec3, metalness: 1, roughness }];
    const ball = await assetOf({ ...meshOf(rock(4)), materials });
    using stage = await litStage({ ball }, rigOf([], { panorama }));
    const pixels = await stage.pixels({ shading: "full" });
    assert.ok(pixels.every((byte, i) => i % 4 === 3 || Math.abs(byte - 150) <= 1));
  }
});

Deno.test("a matt surface gathers the sky by the cosine", async () => {
  // A cap of 30° round the normal gives sin² 30° of what a whole sky would.
  const panorama = await panoramaOf(([, , z]) =>
    Array(3).fill(z > Math.cos(Math.PI / 6) ? 255 : 0)
  );
  const wall = await assetOf(square({ roughness: 1, metalness: 1 }));
  const [drawn] = await bothPictures({ wall }, rigOf([], { panorama }));
  assert.ok(isNear(seenAt(drawn, 0), [137, 137, 137], 4), `${seenAt(drawn, 0)}`);
});

Deno.test("loadPanorama warns of a picture of another shape", async () => {
  const warnings: string[] = [];
  await panoramaOf(compass, 64, (message) => void warnings.push(message as string) as never);
  assert.match(warnings.join(), /sky\.png is 64x64, but a panorama is twice as wide/);
});

Deno.test("loadPanorama keeps the light of a sun that is past the texels' range", async () => {
  // Radiance's two pixels: 2²⁰ and 1, in red.
  const header = new TextEncoder().encode("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n");
  const read = () => Promise.resolve(Uint8Array.of(...header, 128, 0, 0, 149, 128, 0, 0, 129));
  const { bytes, scale } = await loadPanorama("sun.hdr", { read, warn: assert.fail });
  const [sun, sky] = [...new Uint32Array(bytes.buffer)].map((texel) => scale * decoded(texel)[0]);
  assert.ok(Math.abs(sun / 2 ** 20 - 1) < 0.01 && Math.abs(sky - 1) < 0.01, `${sun}, ${sky}`);
});

Deno.test("sharedExponent keeps nine bits of the largest channel, from black to past its range", () => {
  assert.deepEqual(decoded(sharedExponent(0, 0, 0)), [0, 0, 0]);
  assert.deepEqual(decoded(sharedExponent(1, 0.5, 0.25)), [1, 0.5, 0.25]);
  assert.deepEqual(decoded(sharedExponent(511.9, 4, 0)), [512, 4, 0]);
  assert.deepEqual(decoded(sharedExponent(1e9, 1024, 0)), [65408, 1024, 0]);
});
