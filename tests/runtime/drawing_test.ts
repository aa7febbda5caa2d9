import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../../runtime/camera.ts";
import { METRICS, SHADINGS } from "../../runtime/draw_options.ts";
import type { FrameOptions } from "../../runtime/renderer.ts";
import { readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";
import { meshOf, rock, sheet, torus } from "../shapes.ts";
import { camerasRound } from "../../bench/cameras.ts";
import { assetOf, device, placed, rows, shareChanged, Stage, target } from "./stage.ts";

const RING = meshOf(torus(48, 20));
const ASSETS = {
  rock: await assetOf(meshOf(rock(16, 1, 0.06)), { patches: 120, quality: "standard" }),
  ring: await assetOf({ ...RING, colors: RING.normals.map((x) => 0.5 + 0.4 * x) }),
  sheet: await assetOf(meshOf(sheet(16))),
};
const MIXED = [
  placed("rock", [-2.2, 0, 0], [1, 1, 1], 1),
  placed("ring", [0.4, 0, 0], [-1, 1.4, 1], 0.6),
  placed("sheet", [2.6, 0, -1], [1, 1, 1], 3),
  placed("rock", [0, 1.5, -4], [2, -0.7, 1], 4),
];
const FRONT: Camera = { position: [0, 0.5, 5], target: [0, 0, 0], fov: 50 };
const AWAY: Camera = { position: [0, 0, 50], target: [0, 0, 60], fov: 50 };

const backgroundLike = (pixels: Uint8Array) => pixels.map((_, i) => pixels[i % 4]);

Deno.test("SceneRenderer draws nearly what drawReference draws, mirrors included", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  const meshes = new Map(Object.entries(ASSETS).map(([name, { mesh }]) => [name, mesh]));
  for (const shading of ["full", "plain"] as const) {
    const drawn = await stage.pixels({ camera: FRONT, shading, tolerancePx: 0.5 });
    const options = { shading, cull: false, twoSided: (asset: string) => asset === "sheet" };
    await drawReference(device, target, { meshes, instances: MIXED }, FRONT, options);
    const changed = shareChanged(drawn, await readPixels(device, target), 24);
    assert.ok(shareChanged(drawn, backgroundLike(drawn)) > 0.2);
    assert.ok(changed < 0.015, `${shading}: ${changed} of the pixels differ`);
  }
});

Deno.test("SceneRenderer changes no pixel by culling", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  const chance = new Chance(2);
  for (const [i, instance] of MIXED.entries()) {
    const cameras = camerasRound(ASSETS[instance.asset as "rock"].mesh, instance, 2, chance);
    for (const [kind, camera] of Object.entries(cameras)) {
      const options = { camera, tolerancePx: [0.5, 1, 6, 2][i] };
      const all = await stage.pixels({ ...options, cull: false });
      assert.equal(shareChanged(await stage.pixels(options), all), 0, `${kind} on instance ${i}`);
    }
  }
});

Deno.test("SceneRenderer culls what faces away, unless the asset is open", async () => {
  const shareKept = async (asset: string, position: Vec3, scale?: Vec3) => {
    using stage = await Stage.of(ASSETS, [placed(asset, [0, 0, 0], scale)]);
    const camera = { ...FRONT, position };
    const all = await stage.settle({ camera, cull: false });
    return (await stage.settle({ camera })).triangles / all.triangles;
  };
  assert.ok(await shareKept("rock", [0, 0, 4], [-1, 1, 1]) < 0.9);
  assert.equal(await shareKept("sheet", [0, 0, -4]), 1);
});

Deno.test("SceneRenderer draws with every metric and shading, over the same pixels", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  const pictures = new Set<string>();
  const plain = await stage.pixels({ camera: FRONT });
  const coverOf = (pixels: Uint8Array) => shareChanged(pixels, backgroundLike(plain));
  for (const shading of SHADINGS) {
    for (const metric of METRICS) {
      const pixels = await stage.pixels({ camera: FRONT, shading, metric });
      assert.ok(Math.abs(coverOf(pixels) - coverOf(plain)) < 0.01, `${shading} by ${metric}`);
      pictures.add(pixels.toBase64());
    }
  }
  assert.equal(pictures.size, SHADINGS.length * METRICS.length);
});

Deno.test("SceneRenderer draws into sRGB, BGRA and float targets of any size", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  for (const [i, format] of (["rgba8unorm-srgb", "bgra8unorm", "rgba16float"] as const).entries()) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT;
    const texture = device.createTexture({ size: [1 + 37 * i, 1 + 11 * i], format, usage });
    assert.ok((await stage.settle({}, texture)).triangles > 0);
    texture.destroy();
  }
});

Deno.test("SceneRenderer draws the same frame whatever came before", async () => {
  using stage = await Stage.of(ASSETS, [...MIXED, ...rows("rock", 5)]);
  const first = await stage.mesh({ camera: FRONT });
  await stage.settle({ camera: { ...FRONT, position: [9, 9, 9] }, tolerancePx: 0.2 });
  const second = await stage.mesh({ camera: FRONT });
  assert.deepEqual([second.positions, second.indices], [first.positions, first.indices]);
});

Deno.test("SceneRenderer draws only the background when nothing is in view", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  await stage.settle({ camera: FRONT });
  const pixels = await stage.pixels({ camera: AWAY });
  const { triangles, patches, saturated, dropped } = stage.renderer.stats!;
  assert.deepEqual([triangles, patches, saturated, dropped], [0, 0, 0, 0]);
  assert.equal(shareChanged(pixels, backgroundLike(pixels)), 0);
  assert.equal(await stage.errorPx(), 0);
});

Deno.test("SceneRenderer.create refuses a scene with no instances", async () => {
  await assert.rejects(Stage.of({}, []), /no instances/);
});

Deno.test("SceneRenderer keeps a frozen frame's triangles, and shows them from elsewhere", async () => {
  using stage = await Stage.of(ASSETS, MIXED);
  const camera: Camera = { ...FRONT, position: [1, 1, 9] };
  const live = await stage.mesh({ camera: FRONT, cull: false });
  const frozen = await stage.mesh({ camera, cull: false, freeze: true });
  assert.deepEqual([frozen.positions, frozen.indices], [live.positions, live.indices]);
  const seenFrozen = await readPixels(device, target);
  assert.ok(shareChanged(seenFrozen, await stage.pixels({ camera, cull: false }), 40) < 0.01);
  assert.ok(stage.renderer.stats!.triangles < live.indices.length / 3);
});

Deno.test("SceneRenderer refuses options that it cannot draw with", async () => {
  using stage = await Stage.of(ASSETS, [placed("sheet")]);
  for (
    const options of [{ tolerancePx: 0 }, { tolerancePx: NaN }, { metric: "x" }, { shading: "x" }]
  ) {
    assert.throws(() => stage.renderer.draw(target, options as FrameOptions), RangeError);
  }
});
