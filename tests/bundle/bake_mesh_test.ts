import assert from "node:assert/strict";
import { bakeMesh } from "../../bake/bake.ts";
import type { BakeOptions } from "../../bake/options.ts";
import { InputError } from "../../bundle/input_error.ts";
import { meshOf, rock, sheet } from "../shapes.ts";

Deno.test("bakeMesh gives the same bytes on 1, 2 and 5 threads", async () => {
  // Large enough for every stage to have several tasks.
  const mesh = meshOf(rock(44));
  for (const [quality, many] of [["draft", 2], ["best", 5]] as const) {
    const bake = (threads: number) =>
      bakeMesh(mesh, "rock.obj", { threads, quality, patches: 100 });
    assert.deepEqual(await bake(many), await bake(1));
  }
});

Deno.test("bakeMesh reports progress that never goes back, and ends at 1", async () => {
  const fractions: number[] = [];
  const onProgress = (_stage: string, fraction: number) => fractions.push(fraction);
  await bakeMesh(meshOf(sheet(4)), "sheet.obj", { threads: 1, quality: "draft", onProgress });
  assert.ok(fractions.every((fraction, i) => fraction >= (fractions[i - 1] ?? 0) - 1e-9));
  assert.ok(Math.abs(fractions.at(-1)! - 1) < 1e-9);
});

Deno.test("bakeMesh names a mesh that has no area", async () => {
  const mesh = meshOf({ points: [[0, 0, 0], [1, 0, 0]], faces: [[0, 1, 1]] });
  await assert.rejects(
    bakeMesh(mesh, "line.obj", { threads: 1 }),
    (error) => error instanceof InputError && /^Cannot bake line\.obj: /.test(error.message),
  );
});

Deno.test("bakeMesh refuses settings that it does not know", async () => {
  for (const options of [{ patches: 0 }, { patches: 1.5 }, { layout: "x" }, { quality: "x" }]) {
    await assert.rejects(bakeMesh(meshOf(sheet(1)), "a", options as BakeOptions), /must be/);
  }
});
