import assert from "node:assert/strict";
import * as fc from "fast-check";
import { vec3n } from "wgpu-matrix";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import { type Camera, viewOf } from "../../runtime/camera.ts";
import type { Light } from "../../runtime/light/rig.ts";
import { shadowViewsOf } from "../../runtime/light/shadow_views.ts";
import { readPixels } from "../../viewer/picture.ts";
import { callsDuring } from "../runtime/calls.ts";
import { assetOf, device, placed, shareChanged, target } from "../runtime/stage.ts";
import { meshOf, rock, terrain } from "../shapes.ts";
import {
  bothPictures,
  halves,
  HEAD_ON,
  litStage,
  rigOf,
  sceneOf,
  seenAt,
  square,
} from "./studio.ts";

const WALL = await assetOf(square({ roughness: 1 }));
const ROCK = await assetOf(meshOf(rock(32)), { patches: 40 });
const WHITE: Vec3 = [1, 1, 1];
const sun = (direction: Vec3, shadows = true): Light => (
  { type: "directional", direction, color: WHITE, shadows }
);
const spot = (position: Vec3, target: Vec3): Light => (
  { type: "spot", position, target, angle: 40, softness: 0, color: WHITE, shadows: true }
);

/** Along the middle row, every 0.1 from x = -0.9: "#" in shadow, and "." in light. */
function stripOf(pixels: Uint8Array): string {
  return Array.from({ length: 19 }, (_, i) => seenAt(pixels, i / 10 - 0.9)[0] < 8 ? "#" : ".").join(
    "",
  );
}

for (const [size, offset] of [[1, 0], [1e-6, 0], [1e7, 0], [1, 5e6]]) {
  Deno.test(`a shadow falls where its rays do, at a size of ${size}, ${offset} out`, async () => {
    const at = (...point: number[]) => point.map((it) => offset + size * it) as Vec3;
    const scale = (factor: number) => Array(3).fill(size * factor) as Vec3;
    // The plate is behind the camera, so only the light sees it.
    const instances = [
      placed("wall", at(0, 0, 0), scale(1)),
      placed("wall", at(-0.8, 0, 2), scale(0.13)),
    ];
    const camera = { ...HEAD_ON, position: at(0, 0, 1), target: at(0, 0, 0) };
    const cases: [Light, string][] = [
      [sun([1, 0, -2]), "..........###......"],
      [spot(at(-1.2, 0, 4), at(0, 0, 0)), "...#####..........."],
    ];
    for (const [light, strip] of cases) {
      const pictures = await bothPictures({ wall: WALL }, rigOf([light]), { camera, instances });
      assert.deepEqual(pictures.map(stripOf), [strip, strip]);
    }
  });
}

Deno.test("a cut-out casts the shadow of what is left of it", async () => {
  const cutoutMap = halves([0, 0, 0, 255], [0, 0, 0, 0]);
  const assets = { wall: WALL, leaf: await assetOf(square({ cutoutMap, cutoff: 0.5 })) };
  const instances = [placed("wall"), placed("leaf", [0.05, 0, 2], [0.5, 0.5, 0.5])];
  const pictures = await bothPictures(assets, rigOf([sun([0, 0, -1])]), { instances });
  assert.deepEqual(pictures.map(stripOf), Array(2).fill(".....#####........."));
});

Deno.test("a one-sided sheet casts a shadow from behind", async () => {
  const assets = { wall: WALL, roof: await assetOf(square({ doubleSided: false })) };
  const roof = {
    ...placed("roof", [0, 0, 2], [0.25, 0.25, 0.25]),
    rotation: [0, 1, 0, 0] as never,
  };
  const instances = [placed("wall"), roof];
  const pictures = await bothPictures(assets, rigOf([sun([0, 0, -1])]), { instances });
  assert.deepEqual(pictures.map(stripOf), Array(2).fill(".......#####......."));
});

Deno.test("no surface shadows itself, though the eye and the light see other levels of it", async () => {
  const hills = await assetOf(terrain(96), { patches: 60 });
  // Its slopes are gentler than the light's, so nothing is truly in shadow.
  using lit = await litStage({ hills }, rigOf([sun([1, -2, 0.3], false)]));
  using shadowed = await litStage({ hills }, rigOf([sun([1, -2, 0.3])]));
  for (const position of [[0, 120, 1], [10, 12, 30]] as Vec3[]) {
    for (const tolerancePx of [1, 6]) {
      const camera: Camera = { position, target: [0, 0, 0], fov: 40 };
      const options = { camera, tolerancePx, shading: "full" } as const;
      const expected = await lit.pixels({ ...options, metric: "iso" });
      assert.equal(shareChanged(await shadowed.pixels(options), expected, 2), 0);
    }
  }
});

const OFFSTAGE = [placed("wall"), placed("rock", [0, 0, 3], [0.25, 0.25, 0.25])];
const LAMP = spot([0, 0, 4.5], [0, 0, 0]);

Deno.test("a shadow map has the levels that the light needs, of what the eye does not see", async () => {
  const assets = { wall: WALL, rock: ROCK };
  const [drawn, reference] = await bothPictures(assets, rigOf([LAMP]), { instances: OFFSTAGE });
  assert.match(stripOf(drawn), /^\.+#{9,}\.+$/);
  assert.ok(shareChanged(drawn, reference, 100) < 0.002);

  const statsWith = async (light: Light, tolerancePx: number) => {
    using stage = await litStage(assets, rigOf([light]), OFFSTAGE);
    return await stage.settle({ camera: HEAD_ON, shading: "full", tolerancePx });
  };
  for (const light of [LAMP, sun([0, 0, -1])]) {
    const [fine, loose] = [await statsWith(light, 1), await statsWith(light, 8)];
    assert.equal(fine.triangles, 2);
    assert.ok(loose.shadowTriangles > 20 && fine.shadowTriangles > 3 * loose.shadowTriangles);
  }
  assert.equal((await statsWith(sun([0, 0, -1], false), 1)).shadowTriangles, 0);
});

Deno.test("a shadow sharpens as its pages come, and is then kept until the scene changes", async () => {
  const assets = { wall: WALL, rock: ROCK },
    options = { camera: HEAD_ON, shading: "full" } as const;
  using settled = await litStage(assets, rigOf([LAMP]), OFFSTAGE);
  const expected = await settled.pixels(options);
  using stage = await litStage(assets, rigOf([LAMP]), OFFSTAGE);
  await stage.step(options);
  assert.ok(shareChanged(await readPixels(device, target), expected, 100) > 0.002);
  await stage.stream(options);
  assert.equal(shareChanged(await readPixels(device, target), expected, 1), 0);

  const camera: Camera = { ...HEAD_ON, position: [0.2, 0, 1] };
  const passes = () =>
    callsDuring(() => stage.renderer.submit(target, { ...options, camera })).beginRenderPass;
  assert.equal(passes(), 1);
  stage.renderer.rearrange(sceneOf(assets, OFFSTAGE, rigOf([LAMP])));
  assert.equal(passes(), 2);
});

Deno.test("shadowViewsOf covers the scene, and gives closer maps to what is near the eye", () => {
  const field: Bounds = { min: [-500, 0, -500], max: [500, 4, 500] };
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const property = fc.property(
    number(-400, 400),
    number(0, 6.3),
    number(-1, 1),
    (x, turn, slant) => {
      const position: Vec3 = [x, 6, 100],
        ground: Vec3 = [x + 8 * Math.sin(turn), 0, 100 + 8 * Math.cos(turn)];
      const camera = viewOf(
        { position, target: vec3n.lerp(position, ground, 10 ** Math.abs(x % 3)) as Vec3, fov: 50 },
        1600,
        1000,
      );
      const maps = shadowViewsOf(sun([slant, -1, 0.3]), field, camera, 2048);
      const holding = (point: Vec3) =>
        maps.filter(({ view: { eye, right, up, forward, halfWidth } }) => {
          const offset = vec3n.subtract(point, eye);
          return vec3n.dot(offset, forward) > 0 &&
            [right, up].every((axis) => Math.abs(vec3n.dot(offset, axis)) < 0.98 * halfWidth);
        });
      assert.ok(holding(field.min).length > 0 && holding(field.max).length > 0);
      // Where the camera looks, however far its target is, a texel is a few pixels.
      const pixelsPerTexel = camera.focalPx / vec3n.distance(position, ground) /
        holding(ground).at(-1)!.view.focalPx;
      assert.ok(pixelsPerTexel < 12, `${pixelsPerTexel}`);
    },
  );
  fc.assert(property, { seed: 1 });
});
