import assert from "node:assert/strict";
import { patchShape } from "../../bake/patching/patch_on_pool.ts";
import { createCounter, stageReporter } from "../../bake/workers/progress.ts";
import { share } from "../../bake/workers/share.ts";
import { defineTask } from "../../bake/workers/task.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { InputError } from "../../bundle/input_error.ts";
import { meshOf, rock } from "../shapes.ts";
import { until } from "../until.ts";
import { allocate, countCalls, fail, meet, spin, takeTicket } from "./tasks.ts";

const TASKS = import.meta.resolve("./tasks.ts");

Deno.test("WorkerPool runs tasks in the order asked", async () => {
  using pool = WorkerPool.start(1);
  const counter = share(new Int32Array(1));
  const tickets = [0, 1, 2, 3].map(() => pool.run(defineTask(TASKS, takeTicket), counter));
  assert.deepEqual(await Promise.all(tickets), [0, 1, 2, 3]);
});

Deno.test("WorkerPool runs tasks side by side", async () => {
  using pool = WorkerPool.start(2);
  const arrivals = share(new Int32Array(1));
  const seen = [0, 1].map(() => pool.run(defineTask(TASKS, meet), arrivals));
  assert.deepEqual(await Promise.all(seen), [2, 2]);
});

Deno.test("WorkerPool moves a task that waits behind a long one, and runs it once", async () => {
  using pool = WorkerPool.start(2);
  const [arrivals, counter] = share([new Int32Array(1), new Int32Array(1)]);
  // The third task is sent to the first thread, which cannot go on without it.
  const first = pool.run(defineTask(TASKS, meet), arrivals);
  const second = pool.run(defineTask(TASKS, takeTicket), counter);
  const third = pool.run(defineTask(TASKS, meet), arrivals);
  assert.deepEqual(await Promise.all([first, second, third]), [2, 0, 2]);
  const many = Array.from({ length: 500 }, () => pool.run(defineTask(TASKS, takeTicket), counter));
  assert.equal(new Set(await Promise.all(many)).size, 500);
  assert.deepEqual([arrivals[0], counter[0]], [2, 501]);
});

Deno.test("WorkerPool.retireIdle ends only the threads that have no work", async () => {
  using pool = WorkerPool.start(1, TASKS);
  pool.warmUp();
  const busy = pool.run(defineTask(TASKS, countCalls), null);
  pool.retireIdle();
  assert.deepEqual([await busy, await pool.run(defineTask(TASKS, countCalls), null)], [1, 2]);
  pool.retireIdle();
  assert.equal(await pool.run(defineTask(TASKS, countCalls), null), 1);
});

Deno.test("WorkerPool moves a result's buffers", async () => {
  using pool = WorkerPool.start(1);
  await pool.run(defineTask(TASKS, allocate), 100);
  assert.deepEqual(await pool.run(defineTask(TASKS, allocate), 2), {
    views: [Uint8Array.of(7, 7), Uint8Array.of(7)],
    kept: 0,
  });
});

Deno.test("WorkerPool passes errors on, tells bad input from bugs, and carries on", async () => {
  using pool = WorkerPool.start(1);
  await assert.rejects(
    pool.run(defineTask(TASKS, fail), true),
    (error) => error instanceof InputError && error.message === "Cannot read a.obj: it is empty",
  );
  await assert.rejects(pool.run(defineTask(TASKS, fail), false), new TypeError("a bug"));
  await assert.rejects(pool.run({ module: TASKS, name: "absent" }, 0), /no function absent/);
  await assert.rejects(pool.run({ module: TASKS, name: "fail" }, fail), /could not be cloned/);
  assert.equal(await pool.run(defineTask(TASKS, takeTicket), Int32Array.of(5)), 5);
});

Deno.test("WorkerPool.close rejects unfinished and later tasks", async () => {
  const pool = WorkerPool.start(1);
  const start = () => pool.run(defineTask(TASKS, allocate), 1);
  const unfinished = [start(), start()];
  pool.close();
  await Promise.all([...unfinished, start()].map((task) => assert.rejects(task, /closed/)));
});

Deno.test("stageReporter adds up stages that overlap, and names the first unfinished", () => {
  const told: [string, number][] = [];
  const start = stageReporter({ a: 0.5, b: 0.5 }, (...progress) => told.push(progress));
  const [a, b] = [start("a"), start("b")];
  b(0.5);
  a(1);
  b(1);
  assert.deepEqual(told, [["a", 0], ["a", 0], ["a", 0.25], ["b", 0.75], ["b", 1]]);
});

Deno.test("share moves nested arrays to shared memory, each once", () => {
  const pixels = Uint16Array.of(1, 2, 3).subarray(1);
  const shared = share({ name: "a", maps: [{ pixels }, { pixels }], none: null });
  assert.deepEqual([shared.name, shared.none, ...shared.maps[0].pixels], ["a", null, 2, 3]);
  assert.ok(shared.maps[0].pixels.buffer instanceof SharedArrayBuffer);
  assert.equal(shared.maps[1].pixels, shared.maps[0].pixels);
  assert.equal(share(shared).maps[0].pixels, shared.maps[0].pixels);
});

Deno.test("WorkerPool.lend stops cancelled work, and keeps its threads", async () => {
  using pool = WorkerPool.start(1);
  const [tickets, spins] = [0, 1].map(() => share(new Int32Array(1)));
  const count = () => pool.run(defineTask(TASKS, countCalls), undefined);
  const take = () => pool.run(defineTask(TASKS, takeTicket), tickets);
  await count();
  await assert.rejects(pool.lend(AbortSignal.abort(), take), { name: "AbortError" });
  assert.equal(await count(), 2);

  const cancel = new AbortController();
  const lent = pool.lend(
    cancel.signal,
    () =>
      Promise.all([pool.run(defineTask(TASKS, spin), spins), ...Array.from({ length: 9 }, take)]),
  );
  await until("the task to start", () => spins[0] !== 0);
  cancel.abort();
  await assert.rejects(lent, { name: "AbortError" });
  assert.deepEqual([await count(), tickets[0]], [3, 0]);
});

Deno.test("patchOnPool stops in the middle of its kernel when it is cancelled", async () => {
  using pool = WorkerPool.start(1);
  const cancel = new AbortController(), percent = createCounter(100);
  const work = { shape: share(meshOf(rock(100))), options: { patches: 50 }, percent };
  const task = defineTask(import.meta.resolve("../../bake/patching/patch_on_pool.ts"), patchShape);
  const lent = pool.lend(cancel.signal, () => pool.run(task, work));
  await until("decimation", () => percent.done[0] > 0);
  cancel.abort();
  await assert.rejects(lent, { name: "AbortError" });
  await pool.run(defineTask(TASKS, countCalls), undefined);
  assert.ok(percent.done[0] < 90);
});
