import assert from "node:assert/strict";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import type { Camera } from "../../runtime/camera.ts";
import { rewritten } from "../bundle/dissect.ts";
import { meshOf, rock, torus } from "../shapes.ts";
import { callsDuring } from "./calls.ts";
import { assetOf, placed, rows, Stage, target } from "./stage.ts";

const ASSETS = {
  rock: await assetOf(meshOf(rock(16)), { patches: 32 }),
  ring: await assetOf(meshOf(torus(40, 16)), { patches: 30 }),
};
const PAIR = [placed("rock", [-1.2, 0, 0]), placed("ring", [1.4, 0, 0], [1, 1, 1], 1)];
const BASE_TRIANGLES = ASSETS.rock.bundle.header.patches + ASSETS.ring.bundle.header.patches;
const camera: Camera = { position: [0, 0, 4], target: [0, 0, 0], fov: 50 };
const UNCULLED = { camera, cull: false, tolerancePx: 0.5 };

/** The last frame has every patch, no crack, and no error that it does not own up to. */
async function assertHonest(stage: Stage, tolerancePx: number): Promise<void> {
  assert.equal(stage.renderer.stats!.patches, BASE_TRIANGLES);
  await stage.assertHonest(tolerancePx);
}

Deno.test("SceneRenderer keeps to a small budget by coarsening, and counts it", async () => {
  using free = await Stage.of(ASSETS, PAIR);
  const full = await free.settle(UNCULLED);
  assert.equal(full.saturated, 0);
  for (const share of [0.5, 0.2, 1e-6]) {
    const budget = share * full.residentBytes;
    using stage = await Stage.of(ASSETS, PAIR, { budgetMiB: budget / 2 ** 20 });
    const { residentBytes, triangles, saturated } = await stage.settle(UNCULLED);
    assert.ok(residentBytes <= budget || triangles < 2 * BASE_TRIANGLES);
    if (share < 0.5) assert.ok(saturated > 0 && triangles < full.triangles);
    await assertHonest(stage, UNCULLED.tolerancePx);
  }
});

Deno.test("SceneRenderer keeps to a triangle limit by coarsening, and counts it", async () => {
  for (const triangleLimit of [2000, 400, 2 * BASE_TRIANGLES]) {
    using stage = await Stage.of(ASSETS, PAIR, { triangleLimit });
    const { triangles, saturated, coarsened } = await stage.settle(UNCULLED);
    assert.ok(triangles <= triangleLimit && saturated > 0 && coarsened);
    await assertHonest(stage, UNCULLED.tolerancePx);
  }
});

Deno.test("SceneRenderer uses a fair share of a triangle limit that it has reached", async () => {
  const triangleLimit = 3000;
  using stage = await Stage.of(ASSETS, PAIR, { triangleLimit });
  for (const tolerancePx of [0.5, 0.2, 0.05]) {
    const { triangles } = await stage.settle({ ...UNCULLED, tolerancePx });
    assert.ok(triangles > triangleLimit / 8, `${triangles} triangles at ${tolerancePx} px`);
  }
});

Deno.test("SceneRenderer draws the farthest instances as tiers when even level 0 does not fit", async () => {
  const instances = rows("rock", 6), options = { ...UNCULLED, shading: "full" } as const;
  const hands = [];
  for (const triangleLimit of [400, 1]) {
    using stage = await Stage.of(ASSETS, instances, { triangleLimit });
    assert.ok((await stage.settle({ ...options, tolerancePx: 0.02 })).coarsened);
    await stage.assertHonest(0.02);
    const { patches, tiers } = await stage.renderer.drawnMesh();
    const patched = [...new Set(patches.map(({ instance }) => instance))];
    const tiered = tiers.flatMap(({ copies }) => copies.map(({ instance }) => instance));
    assert.equal(new Set([...patched, ...tiered]).size, instances.length);
    hands.push(patched);
  }
  assert.ok(hands[0].includes(instances[0]) && !hands[0].includes(instances.at(-1)!));
  assert.deepEqual(hands[1], []);
});

Deno.test("SceneRenderer counts the patches that it drops of a bundle without tiers", async () => {
  const bytes = rewritten(ASSETS.rock.bytes, (_, pages) => {
    pages.splice(0, Infinity, ...pages.filter(({ page }) => page.kind !== "tier"));
  });
  const rock = { ...ASSETS.rock, bundle: await Bundle.open(memorySource("old.tess", bytes)) };
  using stage = await Stage.of({ rock }, rows("rock", 3), { triangleLimit: 100 });
  const { triangles, patches, dropped } = await stage.settle(UNCULLED);
  assert.ok(triangles > 0 && triangles <= 100);
  assert.equal(patches + dropped, 9 * rock.bundle.header.patches);
});

Deno.test("SceneRenderer counts patches that even the source cannot bring within tolerance", async () => {
  using stage = await Stage.of(ASSETS, PAIR);
  const { saturated } = await stage.settle({ ...UNCULLED, tolerancePx: 1e-6 });
  assert.equal(saturated, BASE_TRIANGLES);
  await assertHonest(stage, 1e-6);
});

Deno.test("SceneRenderer grows its buffers for a frame that they do not hold", async () => {
  const side = 19;
  const above: Camera = { position: [27, 90, -27], target: [27, 0, -27], fov: 50 };
  const options = { camera: above, cull: false, metric: "edge", tolerancePx: 1e-3 } as const;
  using stage = await Stage.of(ASSETS, rows("rock", side));
  // One instance brings every page, and leaves the buffers as they were.
  await stage.settle({ ...options, camera: { ...camera, fov: 20 }, cull: true });
  const first = await stage.step(options), settled = await stage.settle(options);
  assert.equal(first.fetchedBytes, settled.fetchedBytes);
  assert.equal(settled.triangles, side * side * ASSETS.rock.bundle.header.levels.at(-1)!.triangles);
  assert.ok(first.triangles < settled.triangles);
  assert.deepEqual([first.patches, first.dropped], [settled.patches, 0]);
});

Deno.test("SceneRenderer makes the same calls in a frame for 100 instances and for 10,000", async () => {
  const options = { camera, cull: false, tolerancePx: 6, shading: "plain" } as const;
  const callsFor = async (side: number) => {
    using stage = await Stage.of(ASSETS, rows("rock", side));
    assert.ok((await stage.settle(options)).patches >= side * side);
    const calls = callsDuring(() => stage.renderer.submit(target, options));
    await stage.renderer.finish();
    return calls;
  };
  const few = await callsFor(10);
  assert.equal(few.submit, 1);
  assert.deepEqual(await callsFor(100), few);
});
