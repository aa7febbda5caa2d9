import assert from "node:assert/strict";
import { withSmoothNormals } from "../../bake/sources/normals.ts";
import { readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";
import { meshOf, rock, terrain } from "../shapes.ts";
import { assetOf, device, placed, shareChanged, Stage, target } from "./stage.ts";

// A four-sided spire: its faces meet at about 70°, which is a hard edge.
const spire = withSmoothNormals({
  origin: [0, 0, 0],
  positions: Float32Array.of(0, 1, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 1),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1),
  materials: [{ color: [0.6, 0.6, 0.6] }],
});

for (const shading of ["plain", "full"] as const) {
  Deno.test(`bakeMesh keeps a small mesh's hard edges under ${shading} shading`, async () => {
    const camera = { position: [0, 0.8, 0.6], target: [0, 0.5, 0.5], fov: 30 } as never;
    using stage = await Stage.of({ spire: await assetOf(spire) });
    const drawn = await stage.pixels({ camera, shading });
    const scene = { meshes: new Map([["spire", spire]]), instances: [placed("spire")] };
    await drawReference(device, target, scene, camera, {
      shading,
      cull: true,
      twoSided: () => true,
    });
    assert.ok(new Set(new Uint32Array(drawn.buffer)).size >= 2, "two faces should be in view");
    assert.ok(shareChanged(drawn, await readPixels(device, target), 4) < 0.002);
  });
}

Deno.test("SceneRenderer draws no dark slivers on a sheet whose slopes are all lit", async () => {
  const hills = await assetOf(terrain(96), { patches: 60, quality: "standard" });
  using stage = await Stage.of({ hills });
  for (const x of [-20, 0, 20]) {
    // The sheet fills the picture, so any dark pixel is a triangle that was shaded from behind.
    const camera = { position: [x, 25, 25], target: [x, 0, 5], fov: 30 } as never;
    for (const tolerancePx of [1, 3, 6]) {
      const pixels = await stage.pixels({ camera, tolerancePx });
      assert.equal(pixels.filter((value) => value < 80).length, 0, `${x}, ${tolerancePx} px`);
    }
  }
});

Deno.test("defaultCamera does not depend on how a model was baked", async () => {
  const cameraWith = async (patches: number) => {
    using stage = await Stage.of({ rock: await assetOf(meshOf(rock(8)), { patches }) });
    return stage.renderer.defaultCamera(1.6);
  };
  assert.deepEqual(await cameraWith(8), await cameraWith(200));
});
