import assert from "node:assert/strict";
import { createRenderer, loadScene } from "../../mod.ts";
import { Workspace } from "../cli/workspace.ts";
import { objOf, sceneOf, Viewer } from "../live/viewer.ts";
import { device, target } from "../runtime/stage.ts";
import { rock } from "../shapes.ts";

/** Every other vertex is black. */
let vertices = 0;
const SPECKLED = objOf(rock(32)).replace(
  /^v .*/gm,
  (line) => line + ` ${vertices++ % 2}`.repeat(3),
);
const capped = (maxWeight?: number): string =>
  sceneOf({ rock: { source: "rock.obj", bake: { quality: "draft", patches: 40 }, maxWeight } });

Deno.test("the viewer, the library, render and export share one set of weights", async (t) => {
  using space = new Workspace({ "scene.json": capped(), "rock.obj": SPECKLED });
  let [weighted, steps] = [0, new Uint8Array() as Uint8Array];

  await t.step("the viewer draws strictly until they are measured, and only once", async () => {
    using viewer = await Viewer.start(space, { device });
    await viewer.settled();
    const { renderer } = viewer.host.screen, triangles = (): number => renderer.stats!.triangles;
    const strict = triangles();
    const events = await viewer.save("scene.json", capped(1.2));
    assert.deepEqual(events, ["reload scene.json draft", "reload scene.json"]);
    assert.deepEqual([...viewer.stages], ["refining rock.obj weights"]);
    const slightly = triangles();
    assert.deepEqual(await viewer.save("scene.json", capped()), ["reload scene.json"]);
    assert.equal(triangles(), strict);
    assert.deepEqual(await viewer.save("scene.json", capped(4)), ["reload scene.json"]);
    assert.deepEqual([[...viewer.stages], viewer.status.bakes], [[], []]);
    assert.equal(viewer.host.screen.renderer, renderer);
    [weighted, [steps]] = [triangles(), viewer.scene.weights!.values()];
    assert.ok(weighted < slightly && slightly < strict, `${weighted}, ${slightly}, ${strict}`);
  });

  await t.step("the library finds them in the cache", async () => {
    const options = { cache: space.cache, onProgress: () => assert.fail("not cached") };
    using scene = await loadScene(space.path("scene.json"), options);
    using renderer = await createRenderer(device, scene);
    assert.equal((await renderer.settle(target)).triangles, weighted);
  });

  await t.step("render verifies each patch against its own tolerance", async () => {
    const figures = await space.json("render scene.json --size 320x200 --metric view --verify");
    assert.equal(figures.triangles, weighted);
    assert.ok(figures.maxErrorPx > 1 && figures.maxWeightedErrorPx <= 1, JSON.stringify(figures));
  });

  await t.step("export measures them on a device of its own", async () => {
    Deno.removeSync(space.path("cache/weights"), { recursive: true });
    await space.json("export scene.json --out site");
    const { scene } = JSON.parse(new TextDecoder().decode(space.read("site/tessera.json")));
    assert.deepEqual([scene.weights, scene.instances[0].maxWeight], [[[...steps]], 4]);
  });
});
