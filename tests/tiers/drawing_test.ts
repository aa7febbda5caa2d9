import assert from "node:assert/strict";
import type { Material } from "../../bake/mesh.ts";
import { rmse } from "../../bench/compare.ts";
import type { Camera } from "../../runtime/camera.ts";
import { SHADINGS } from "../../runtime/draw_options.ts";
import type { Instance } from "../../runtime/instance.ts";
import { DEFAULT_RIG } from "../../runtime/light/rig.ts";
import { maxTierErrorPx } from "../../viewer/verify/tier_error.ts";
import { joined } from "../../viewer/verify/source_pieces.ts";
import { assetOf, NO_TIERS, placed, rows, shareChanged, Stage, target } from "../runtime/stage.ts";
import { cube, joined as joinedShapes, meshOf, moved, rock, sheet } from "../shapes.ts";

const ROCK = meshOf(rock(16));
const halves = ROCK.positions.map((_, i) =>
  Number(i % 3 === (ROCK.positions[i - i % 3] > 0 ? 0 : 2))
);
const ASSETS = {
  rock: await assetOf(ROCK, { patches: 60 }),
  painted: await assetOf({ ...ROCK, colors: halves }, { patches: 400 }),
  leaf: await assetOf(meshOf(sheet(24)), { patches: 60 }),
};
const camera: Camera = { position: [12, 14, 12], target: [12, 0, -12], fov: 50 };

/** A field in which every other instance is mirrored and stretched. */
function field(asset: string): Instance[] {
  return rows(asset, 9).map((it, i) => i % 2 ? { ...it, scale: [-1.2, 0.7, 1] } : it);
}

/** How a picture with tiers differs from one of fine patches, and how many tiers it has. */
async function against(
  instances: Instance[],
  options: Parameters<Stage["pixels"]>[0],
  rig = DEFAULT_RIG,
) {
  using stage = await Stage.of(ASSETS, instances, { rig });
  using exact = await Stage.of(ASSETS, instances, { rig, ...NO_TIERS });
  const pixels = await stage.pixels(options);
  const error = rmse(pixels, await exact.pixels({ ...options, tolerancePx: 0.1 }));
  return { ...stage.renderer.stats!, error, exactTiered: exact.renderer.stats!.tiered };
}

Deno.test("SceneRenderer keeps the bound with tiers, mirrored or not, and leaves them closed", async () => {
  using stage = await Stage.of(ASSETS, field("rock"));
  using patches = await Stage.of(ASSETS, field("rock"), NO_TIERS);
  for (const [tolerancePx, fov] of [[1, 50], [3, 50], [0.5, 110]]) {
    const options = { camera: { ...camera, fov }, tolerancePx, cull: false };
    const { tiered, saturated, triangles } = await stage.settle(options);
    assert.ok(tiered > 40 && saturated === 0, `${tiered} tiers, ${saturated} saturated`);
    assert.ok(triangles < (await patches.settle(options)).triangles);
    assert.equal((await stage.renderer.drawnMesh()).indices.length, 3 * triangles);
    await stage.assertHonest(tolerancePx);
    const errorPx = await stage.errorPx();
    assert.ok(errorPx > 0.6 * tolerancePx && errorPx <= tolerancePx, `${errorPx} px`);
  }
});

Deno.test("maxTierErrorPx notices a tier that is not where its source is", async () => {
  using stage = await Stage.of(ASSETS, field("rock"));
  const drawn = await stage.mesh({ camera }), source = joined(ASSETS.rock.pieces);
  assert.ok(await maxTierErrorPx(drawn, () => source) <= 1);
  for (const { positions } of drawn.tiers) {
    positions.set(positions.subarray(0, 3).map((x) => 2 * x));
  }
  assert.ok(await maxTierErrorPx(drawn, () => source) > 4);
});

for (const asset of ["rock", "leaf"]) {
  Deno.test(`SceneRenderer lights tiers as it does patches, from either side: ${asset}`, async () => {
    for (const shading of ["plain", "full"] as const) {
      const { error, tiered, exactTiered } = await against(field(asset), {
        camera,
        shading,
        tolerancePx: 0.6,
      });
      assert.ok(tiered > 20 && exactTiered === 0 && error < 12, `${tiered} tiers, RMSE ${error}`);
    }
  });
}

Deno.test("SceneRenderer keeps a model's colours on its tiers, and its maps while they would show", async () => {
  const far = { ...camera, position: [12, 70, 20] } satisfies Camera;
  const { error, tiered } = await against(field("painted"), { camera: far, shading: "full" });
  assert.ok(tiered === 81 && error < 5, `${tiered} tiers, RMSE ${error}`);

  using stage = await Stage.of(ASSETS, field("painted"));
  const [plain, full] = [
    await stage.settle({ camera }),
    await stage.settle({ camera, shading: "full" }),
  ];
  assert.ok(full.tiered < plain.tiered);
});

Deno.test("SceneRenderer gives a wall its own colour, and not that of the trim at its corners", async () => {
  const wall = sheet(1, 1, 0);
  const studs = wall.points.map(([x, y]) =>
    moved(cube(), ([u, v, w]) => [x + u / 20, y + v / 20, 0.01 + w / 20])
  );
  const mesh = meshOf(joinedShapes(wall, ...studs));
  const triangleMaterials = Uint16Array.from(
    { length: mesh.indices.length / 3 },
    (_, t) => Number(t >= 2),
  );
  const materials: Material[] = [{ color: [1, 0, 0] }, { color: [0, 0, 1] }];
  using stage = await Stage.of({ wall: await assetOf({ ...mesh, materials, triangleMaterials }) });
  const front: Camera = { position: [0, 0, 4], target: [0, 0, 0], fov: 50 };
  const pixels = await stage.pixels({ camera: front, shading: "full", tolerancePx: 40 });
  const [red, , blue] = pixels.subarray(4 * target.width * (target.height + 1) / 2);
  assert.equal(stage.renderer.stats!.tiered, 1);
  assert.ok(red > 2 * blue, `red ${red}, blue ${blue}`);
});

Deno.test("SceneRenderer casts shadows from tiers", async () => {
  const floor = {
    ...placed("leaf", [12, -3, -12], [25, 25, 1]),
    rotation: [-Math.SQRT1_2, 0, 0, Math.SQRT1_2],
  } satisfies Instance;
  const instances = [...field("rock"), floor], options = { camera, shading: "full" } as const;
  const rig = { ...DEFAULT_RIG, lights: [{ ...DEFAULT_RIG.lights[0], shadows: true }] };
  using tiers = await Stage.of(ASSETS, instances, { rig });
  using patches = await Stage.of(ASSETS, instances, { rig, ...NO_TIERS });
  using bare = await Stage.of(ASSETS, instances, {
    rig: { ...rig, lights: [DEFAULT_RIG.lights[0]] },
  });
  const expected = await patches.pixels(options);
  const [error, shadows] = [
    rmse(await tiers.pixels(options), expected),
    rmse(await bare.pixels(options), expected),
  ];
  assert.ok(error < shadows / 2, `RMSE ${error}, and ${shadows} without shadows`);
});

Deno.test("SceneRenderer draws the same tiers every time, in any shading, culled or not", async () => {
  using stage = await Stage.of(ASSETS, field("rock"));
  const narrow = { ...camera, fov: 20 },
    empty = await stage.pixels({ camera: { ...camera, target: [12, 99, 13] } });
  for (const shading of SHADINGS) {
    const options = { camera: narrow, shading, tolerancePx: 4 },
      pixels = await stage.pixels(options);
    const { tiered, patches } = stage.renderer.stats!;
    assert.ok(tiered === patches && tiered < 60 && shareChanged(pixels, empty) > 0.2, shading);
    assert.equal(shareChanged(pixels, await stage.pixels({ ...options, cull: false })), 0);
  }
});

Deno.test("SceneRenderer draws each of 100,000 instances", async () => {
  const instances = rows("rock", 317);
  using stage = await Stage.of(ASSETS, instances);
  const above: Camera = { position: [474, 1100, -474], target: [474, 0, -474], fov: 50 };
  const { tiered, saturated, dropped, coarsened } = await stage.settle({ camera: above });
  assert.deepEqual([tiered, saturated, dropped, coarsened], [instances.length, 0, 0, false]);
});
