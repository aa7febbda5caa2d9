import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import type { Instance } from "../../runtime/instance.ts";
import { readPixels } from "../../viewer/picture.ts";
import { callsDuring } from "../runtime/calls.ts";
import { assetOf, device, placed, shareChanged, Stage, target } from "../runtime/stage.ts";
import { meshOf, rock } from "../shapes.ts";
import { facing, gradeOf, type Read, ROCK, rowOfRocks, watched } from "./watched.ts";

const MIB = 2 ** 20;
const CLOSE = { camera: facing(0), cull: false, tolerancePx: 0.3, shading: "full" } as const;

/** What one rock takes close up, what always stays of it, and its picture. */
const ONE = await (async () => {
  using stage = await Stage.of({ rock: ROCK });
  const { residentBytes: least } = await stage.step({ camera: facing(9) });
  const pixels = await stage.pixels(CLOSE), stats = stage.renderer.stats!;
  return { least, pixels, ...stats };
})();

/** A budget for a row of rocks, with room for the close view of `views` of them. */
const budgetFor = (rocks: number, views: number) => (
  { budgetMiB: (rocks * ONE.least + views * (ONE.residentBytes - ONE.least)) / MIB }
);

Deno.test("SceneRenderer.create reads only the coarsest level, and can draw it", async () => {
  const log: Read[] = [];
  using stage = await Stage.of({ rock: await watched(ROCK, log) });
  assert.deepEqual(new Set(log.map(({ page }) => gradeOf(page))), new Set([0]));
  const { triangles, saturated, pendingPages } = await stage.step(CLOSE);
  assert.deepEqual([triangles, saturated], [40, 40]);
  assert.ok(pendingPages > 0);
});

for (const layout of ["default", "paper"] as const) {
  Deno.test(`SceneRenderer sharpens with no crack or hidden error, in the ${layout} layout`, async () => {
    const asset = layout === "paper"
      ? await assetOf(meshOf(rock(12)), { layout, patches: 16 })
      : ROCK;
    using stage = await Stage.of({ asset }, undefined, {
      uploadMiB: layout === "paper" ? 0.2 : 0.1,
    });
    const counts = new Set<number>();
    const last = await stage.stream(CLOSE, () => {
      counts.add(stage.renderer.stats!.triangles);
      return stage.assertHonest(CLOSE.tolerancePx);
    });
    assert.ok(counts.size >= 3, `it went through ${[...counts]}`);
    const streamed = await readPixels(device, target);
    using settled = await Stage.of({ asset });
    assert.equal(shareChanged(streamed, await settled.pixels(CLOSE), 1), 0);
    assert.equal(last.saturated, settled.renderer.stats!.saturated);
  });
}

Deno.test("SceneRenderer draws the same picture whatever else is resident", async () => {
  const far = { ...CLOSE, camera: facing(0, 12) };
  using stage = await Stage.of({ rock: ROCK });
  const first = await stage.pixels(far), { residentBytes } = stage.renderer.stats!;
  assert.ok((await stage.settle(CLOSE)).residentBytes > 2 * residentBytes);
  assert.equal(shareChanged(await stage.pixels(far), first, 1), 0);
});

Deno.test("SceneRenderer reads a page once for all instances, and only if one needs it", async () => {
  const readFor = async (instances: Instance[], options: object) => {
    const log: Read[] = [];
    using stage = await Stage.of({ rock: await watched(ROCK, log) }, instances);
    await stage.settle({ ...CLOSE, ...options });
    assert.equal(new Set(log.map(({ page }) => page)).size, log.length);
    return log.map(({ page }) => page).filter((page) => gradeOf(page) > 0);
  };
  const alone = [placed("rock")], near = await readFor(alone, {});
  assert.equal((await readFor(Array(30).fill(alone[0]), {})).length, near.length);
  assert.deepEqual(await readFor(alone, { camera: facing(5) }), []);

  const far = await readFor(alone, { camera: facing(0, 30) });
  for (const kind of ["geometry", "coefficients", "map"]) {
    const finest = (pages: typeof far) =>
      Math.max(...pages.filter((page) => page.kind === kind).map(gradeOf));
    assert.ok(finest(far) > 0 && finest(far) < finest(near), kind);
  }
  const plain = await readFor(alone, { shading: "plain" });
  assert.ok(plain.length > 0 && plain.every(({ kind }) => kind !== "map"));
});

Deno.test("SceneRenderer asks for the largest error on screen first", async () => {
  const log: Read[] = [], { assets } = await rowOfRocks(3, log);
  const instances = [20, 0, 6].map((depth, i) => placed(`${i}`, [depth / 4, 0, -depth]));
  using stage = await Stage.of(assets, instances);
  log.length = 0;
  await stage.stream({ ...CLOSE, shading: "plain" });
  const levelOne = log.filter(({ page }) => page.kind === "geometry" && page.level === 1);
  assert.deepEqual(levelOne.map(({ name }) => name), ["1", "2", "0"]);
});

Deno.test("SceneRenderer uploads no more than its limit in a frame", async () => {
  const uploadMiB = 0.25;
  using stage = await Stage.of({ rock: ROCK }, undefined, { uploadMiB });
  const uploads: number[] = [];
  do {
    uploads.push(callsDuring(() => stage.renderer.submit(target, CLOSE)).bytes);
  } while ((await stage.renderer.finish()).pendingPages > 0 || stage.renderer.wantsFrame);
  // Uniforms and the table of addresses come on top.
  assert.ok(Math.max(...uploads) <= uploadMiB * MIB + 2048);
  assert.ok(uploads.filter((bytes) => bytes > 0.8 * uploadMiB * MIB).length >= 3);
});

Deno.test("SceneRenderer.draw streams by itself, and then stops wanting frames", async () => {
  using stage = await Stage.of({ rock: ROCK });
  const { renderer } = stage;
  for (let idle = 0; idle < 10 || !renderer.stats || renderer.stats.pendingPages > 0; idle++) {
    if (renderer.wantsFrame) {
      renderer.draw(target, CLOSE);
      idle = 0;
    }
    await device.queue.onSubmittedWorkDone();
  }
  assert.equal(renderer.stats.triangles, ONE.triangles);
  assert.equal(shareChanged(await readPixels(device, target), ONE.pixels, 1), 0);
});

Deno.test("SceneRenderer draws a view in full within a budget that only just holds it", async () => {
  const { assets, instances } = await rowOfRocks(4), options = budgetFor(4, 1.02);
  using stage = await Stage.of(assets, instances, options);
  for (const index of [0, 3, 1, 0]) {
    // Geometry alone takes the budget first, and must give it back to the maps.
    await stage.settle({ ...CLOSE, camera: facing(2), tolerancePx: 1e-3, shading: "plain" });
    const pixels = await stage.pixels({ ...CLOSE, camera: facing(index) });
    assert.ok(shareChanged(pixels, ONE.pixels, 2) < 1e-3);
    assert.ok(stage.renderer.allocatedBytes <= options.budgetMiB * MIB);
  }
});

Deno.test("SceneRenderer evicts what it has gone longest without", async () => {
  const log: Read[] = [], { assets, instances } = await rowOfRocks(6, log);
  using stage = await Stage.of(assets, instances, budgetFor(6, 3.6));
  const readsAt = async (index: number) => {
    log.length = 0;
    await stage.settle({ ...CLOSE, camera: facing(index) });
    return log.length;
  };
  for (const index of [0, 1, 2, 0, 3, 4]) await readsAt(index);
  assert.deepEqual([await readsAt(4), await readsAt(3)], [0, 0]);
  const [revisited, oldest] = [await readsAt(0), await readsAt(1)];
  assert.ok(revisited < oldest, `${revisited} and ${oldest} reads`);
});

Deno.test("SceneRenderer does not thrash when a view needs more than its budget", async () => {
  const log: Read[] = [], { assets } = await rowOfRocks(4, log);
  const instances = [-3, -1, 1, 3].map((x, i) => placed(`${i}`, [x, 0, -i / 4], [1, 1, 1], i));
  using stage = await Stage.of(assets, instances, budgetFor(4, 0.25));
  const shaken = (i: number) => ({ ...CLOSE, camera: facing(i % 2 / 200, 4 + i % 3 / 10) });
  for (let i = 0; i < 6; i++) await stage.stream(shaken(i));
  log.length = 0;
  for (let i = 0; i < 40; i++) await stage.step(shaken(i));
  assert.deepEqual(log, []);
  assert.ok(stage.renderer.stats!.saturated > 0);
});

Deno.test("SceneRenderer keeps a page that goes in and out of view", async () => {
  const log: Read[] = [], { assets, instances } = await rowOfRocks(2, log);
  using stage = await Stage.of(assets, instances, budgetFor(2, 1));
  const turned = (i: number) => ({ ...CLOSE, camera: facing(i % 2) });
  for (let i = 0; i < 80; i++) await stage.step(turned(i));
  log.length = 0;
  for (let i = 0; i < 20; i++) await stage.step(turned(i));
  assert.deepEqual(log, []);
});

Deno.test("SceneRenderer stays honest and within any budget on a flight, and settles", async () => {
  const chance = new Chance(4), { assets, instances } = await rowOfRocks(5);
  for (const views of [0.03, 0.2, 1.3]) {
    const options = budgetFor(5, views);
    using stage = await Stage.of(assets, instances, options);
    for (let leg = 0; leg < 8; leg++) {
      const camera = facing(Math.floor(chance.between(0, 5)), 1.3 + 10 * chance.between(0, 1) ** 3);
      const frame = { ...CLOSE, camera, shading: leg % 3 ? "full" : "plain" } as const;
      for (let i = 0; i < 3; i++) {
        await (leg % 2 && i === 2 ? stage.settle(frame) : stage.step(frame));
      }
      assert.ok(stage.renderer.stats!.residentBytes <= stage.renderer.allocatedBytes);
      assert.ok(stage.renderer.allocatedBytes <= options.budgetMiB * MIB);
      await stage.assertHonest(CLOSE.tolerancePx);
    }
  }
});

Deno.test("SceneRenderer.draw maps no feedback of the frame that it submits", async () => {
  const { assets, instances } = await rowOfRocks(3);
  using stage = await Stage.of(assets, instances, budgetFor(3, 0.3));
  const calls: Record<string, number>[] = [];
  for (let i = 0; i < 40; i++) {
    calls.push(
      callsDuring(() => stage.renderer.draw(target, { ...CLOSE, camera: facing(i >> 4) })),
    );
    await device.queue.onSubmittedWorkDone();
  }
  assert.equal(calls[0].mapAsync, undefined);
  assert.ok(
    calls.every(({ mapAsync = 0, onSubmittedWorkDone }) => mapAsync <= 1 && !onSubmittedWorkDone),
  );
  assert.ok(calls.some(({ writeTexture }) => writeTexture > 0));
});

Deno.test("SceneRenderer draws many coloured assets without the process growing", async () => {
  const { assets, instances } = await rowOfRocks(20), far = { ...CLOSE, camera: facing(0, 20) };
  using stage = await Stage.of(assets, instances);
  await stage.settle(far);
  const before = Deno.memoryUsage().rss;
  for (let i = 0; i < 30; i++) await stage.step(far);
  assert.ok(Deno.memoryUsage().rss - before < 100 * MIB);
});

Deno.test("SceneRenderer loses no page to a frame that the device refuses", async () => {
  using stage = await Stage.of({ rock: ROCK });
  const usage = GPUTextureUsage.TEXTURE_BINDING;
  const unfit = device.createTexture({ size: [320, 200], format: target.format, usage });
  for (let i = 0; i < 6; i++) {
    await stage.step(CLOSE);
    device.pushErrorScope("validation");
    stage.renderer.submit(unfit, CLOSE);
    assert.ok(await device.popErrorScope());
  }
  assert.equal(shareChanged(await stage.pixels(CLOSE), ONE.pixels, 1), 0);
});

Deno.test("SceneRenderer settles beside other views that its budget cannot hold too", async () => {
  const { assets, instances } = await rowOfRocks(3);
  using stage = await Stage.of(assets, instances, budgetFor(3, 1.1));
  const view = (index: number) => ({ ...CLOSE, camera: facing(index) });
  const loop = setInterval(() => stage.renderer.draw(target, view(2)), 15);
  const settled = await Promise.all([0, 1].map((i) => stage.renderer.settle(target, view(i))))
    .finally(() => clearInterval(loop));
  assert.deepEqual(settled.map(({ saturated }) => saturated), [0, 0]);
});

Deno.test("SceneRenderer can be destroyed while pages are on their way", async () => {
  const failures: Error[] = [];
  const stage = await Stage.of({ rock: ROCK }, undefined, { onFailure: (e) => failures.push(e) });
  await stage.step(CLOSE);
  const settling = stage.settle(CLOSE);
  stage.renderer.destroy();
  await assert.rejects(settling, /the renderer is destroyed/);
  assert.throws(() => stage.renderer.draw(target), /the renderer is destroyed/);
  assert.deepEqual(failures, []);
});
