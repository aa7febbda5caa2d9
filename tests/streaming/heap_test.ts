import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { Heap } from "../../runtime/streaming/heap.ts";

const block = (units: number) => ({ address: -1, units });

Deno.test("Heap slides as little as it can to join its gaps", () => {
  //  100                                   120
  //   . . A A A A A A . B . . C C C C C C C .
  const heap = new Heap({ address: 100, units: 20 });
  const all = [2, 6, 1, 1, 2, 7, 1].map(block);
  for (const each of all) assert.deepEqual(heap.insert(each), []);
  for (const gap of [0, 2, 4, 6]) heap.remove(all[gap]);
  assert.deepEqual([heap.free, heap.hasGap(2), heap.hasGap(3)], [6, true, false]);

  const three = block(3);
  assert.deepEqual(heap.insert(three), [{ block: all[3], from: 109 }]);
  assert.deepEqual(heap.blocks.map(({ address }) => address), [102, 108, 109, 112]);
});

Deno.test("Heap finds room for whatever its free units add up to, and overlaps nothing", () => {
  const chance = new Chance(3), heap = new Heap({ address: 7, units: 200 });
  let moves = 0;
  for (let i = 0; i < 2000; i++) {
    const next = block(Math.ceil(40 * chance.between(0.01, 1) ** 3));
    while (heap.free < next.units) {
      heap.remove(heap.blocks[Math.floor(chance.between(0, heap.blocks.length))]);
    }
    moves += heap.insert(next).length;
    let end = 7;
    for (const { address, units } of heap.blocks) {
      assert.ok(address >= end);
      end = address + units;
    }
    assert.ok(end <= 207);
    assert.equal(heap.blocks.reduce((free, { units }) => free - units, 200), heap.free);
  }
  assert.ok(moves > 100);
});

Deno.test("Heap clears round a block only through spare ones, and no further than it must", () => {
  const heap = new Heap({ address: 0, units: 12 }), all = [2, 2, 2, 2, 2].map(block);
  for (const each of all) heap.insert(each);
  const spare = new Set([all[0], all[2], all[3], all[4]]);
  assert.deepEqual(heap.clearingAround(all[3], spare, 4), [all[2], all[3]]);
  assert.deepEqual(heap.clearingAround(all[4], spare, 4), [all[4]]);
  assert.deepEqual(heap.clearingAround(all[2], spare, 8), all.slice(2));
  assert.deepEqual(heap.clearingAround(all[2], spare, 9), []);
});
