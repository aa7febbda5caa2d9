import assert from "node:assert/strict";
import { Turns } from "../../bake/workers/turns.ts";

Deno.test("Turns holds back only the jobs that share an item with an earlier one", async () => {
  const turns = new Turns(), gate = Promise.withResolvers<void>(), started: string[] = [];
  const take = (name: string, items: number[], until = Promise.resolve()) =>
    turns.take(items, () => (started.push(name), until));
  const all = [take("slow", [1, 2], gate.promise), take("next", [2, 3]), take("last", [3])];
  await take("apart", [4]);
  assert.deepEqual(started, ["slow", "apart"]);
  gate.resolve();
  await Promise.all(all);
  assert.deepEqual(started, ["slow", "apart", "next", "last"]);
});
