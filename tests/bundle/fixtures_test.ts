import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { FORMAT_VERSION } from "../../bundle/container.ts";
import { createRenderer, loadScene } from "../../mod.ts";
import { readPixels } from "../../viewer/picture.ts";
import { device, target } from "../runtime/stage.ts";
import { digestsOf } from "./digests.ts";

/** The colour of what is in the middle of each picture: red over blue. */
const FIXTURES = {
  v1_default: { redness: [1.5, 4] },
  v1_paper: { redness: [0.75, 1.1] },
  v1_materials: { redness: [1.5, 4] },
  v1_awkward: { redness: [0.75, 1.1] },
  v1_tiers: { redness: [0.75, 1.2] },
};
const pathOf = (name: string) => fileURLToPath(import.meta.resolve(`./fixtures/${name}`));

Deno.test("the format's present version has fixtures", () => {
  assert.ok(`v${FORMAT_VERSION}_default` in FIXTURES);
});

for (const [name, { redness: [least, most] }] of Object.entries(FIXTURES)) {
  const open = async () =>
    Bundle.open(memorySource(name, await Deno.readFile(pathOf(`${name}.tess`))));

  Deno.test(`Bundle decodes ${name} to the same numbers as ever`, async () => {
    const expected = JSON.parse(await Deno.readTextFile(pathOf(`${name}.json`)));
    assert.deepEqual(await digestsOf(await open()), expected);
  });

  Deno.test(`createRenderer draws ${name} within a tolerance, and whole when asked`, async () => {
    using scene = await loadScene(pathOf(`${name}.tess`));
    using renderer = await createRenderer(device, scene);
    const usual = await renderer.settle(target, { cull: false, tolerancePx: 4 });
    const middle = 4 * target.width * (target.height + 1) / 2;
    const [red, , blue] = (await readPixels(device, target)).subarray(middle);
    assert.ok(red / blue > least && red / blue < most, `red ${red}, blue ${blue}`);

    const whole = await renderer.settle(target, { cull: false, tolerancePx: 1e-9 });
    assert.equal(whole.triangles, (await open()).header.levels.at(-1)!.triangles);
    assert.deepEqual([usual.saturated, whole.failedPages], [0, 0]);
  });
}
