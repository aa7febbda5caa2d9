import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { capacitiesFor, type Claim, sharesOf } from "../../runtime/streaming/budget.ts";

const claim = (needed: number, more: Partial<Claim> = {}): Claim => (
  { least: 10, needed, desired: needed, capacity: 10, most: 1e9, ...more }
);
const shares = (geometry: Claim, maps: Claim) => Object.values(sharesOf(1000, { geometry, maps }));

Deno.test("sharesOf meets both needs if it can, and otherwise favours geometry", () => {
  assert.deepEqual(shares(claim(100), claim(400)), [200, 800]);
  assert.deepEqual(shares(claim(950), claim(50)), [950, 50]);
  assert.deepEqual(shares(claim(5000), claim(5000)), [750, 250]);
  assert.deepEqual(shares(claim(5000), claim(20)), [980, 20]);
  assert.deepEqual(shares(claim(80), claim(5000)), [90, 910]);
  assert.deepEqual(shares(claim(5000, { most: 300 }), claim(5000)), [300, 700]);
  assert.deepEqual(shares(claim(900, { least: 900 }), claim(900, { least: 200 })), [900, 200]);
});

Deno.test("capacitiesFor takes unwanted pages' room from the other pool only when let", () => {
  const claims = {
    geometry: claim(600, { capacity: 100 }),
    maps: claim(10, { desired: 900, capacity: 900 }),
  };
  assert.deepEqual(capacitiesFor(1000, claims, false), { geometry: 100, maps: 900 });
  assert.deepEqual(capacitiesFor(1000, claims, true), { geometry: 900, maps: 100 });
});

Deno.test("capacitiesFor keeps to the budget, and comes to rest while needs stay the same", () => {
  const chance = new Chance(1), size = () => Math.round(10 + 1500 * chance.between(0, 1) ** 2);
  let capacities = { geometry: 10, maps: 10 };
  for (let i = 0; i < 2000; i++) {
    const needs = { geometry: size(), maps: size() }, mayTake = chance.between(0, 1) < 0.5;
    const step = () => {
      const [geometry, maps] = (["geometry", "maps"] as const).map((name) =>
        claim(needs[name], { capacity: capacities[name], desired: needs[name] + i % 300 })
      );
      capacities = capacitiesFor(1000, { geometry, maps }, mayTake);
      assert.ok(capacities.geometry + capacities.maps <= 1000);
      return capacities;
    };
    const first = step();
    assert.deepEqual(step(), first);
    if (!mayTake || needs.geometry + needs.maps > 1000) continue;
    assert.ok(first.geometry >= needs.geometry && first.maps >= needs.maps);
  }
});
