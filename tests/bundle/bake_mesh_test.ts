import assert from "node:assert/strict";
import { bakeMesh, finish } from "../../bake/bake.ts";
import { asPending } from "../../bake/mesh.ts";
import { type BakeOptions, settingsOf } from "../../bake/options.ts";
import { prepare } from "../../bake/prepare.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { InputError } from "../../bundle/input_error.ts";
import { meshOf, rock, sheet } from "../shapes.ts";

Deno.test("bakeMesh gives the same bytes on 1, 2 and 5 threads", async () => {
  // Large enough for its errors to be measured in several tasks.
  const mesh = meshOf(rock(44));
  const bake = (threads: number) => bakeMesh(mesh, "rock.obj", { threads, quality: "draft" });
  const first = await bake(1);
  for (const threads of [2, 5]) assert.deepEqual(await bake(threads), first);
});

Deno.test("finish makes several bundles of one prepared mesh, each as bakeMesh would", async () => {
  const mesh = meshOf(rock(16));
  const options = { threads: 2, quality: "draft", patches: 20 } as const;
  const silent = () => () => {};
  using pool = WorkerPool.start(2);
  const prepared = await prepare(asPending(mesh), "rock.obj", settingsOf(options), pool, silent);
  for (const refit of [true, false]) {
    assert.deepEqual(
      await finish(prepared, settingsOf({ ...options, refit }), pool, silent),
      await bakeMesh(mesh, "rock.obj", { ...options, refit }),
    );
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
