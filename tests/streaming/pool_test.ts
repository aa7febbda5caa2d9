import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { readBuffer } from "../../runtime/buffers.ts";
import { Atlas } from "../../runtime/streaming/atlas.ts";
import { GeometryStore } from "../../runtime/streaming/geometry_store.ts";
import * as layout from "../../runtime/streaming/layout.ts";
import { Mover } from "../../runtime/streaming/mover.ts";
import { Pool, type Tenant } from "../../runtime/streaming/pool.ts";
import type { Medium, Store } from "../../runtime/streaming/store.ts";
import { PAGE_WIDTH } from "../../bundle/map_tiles.ts";
import { readPixels } from "../../viewer/picture.ts";
import { device } from "../runtime/stage.ts";

const { NONE, ATLAS_COLUMN_STRIDE } = layout;
const mover = new Mover(device);
const tenant = (units: number, worth: number, wantedAt = 0, grade = 1): Tenant => (
  { address: NONE, units, worth, wantedAt, grade }
);

/** Who is left of `residents`, which fill a pool, once `newcomer` has tried to come in. */
function survivors(residents: Tenant[], newcomer: Tenant): number[] {
  const capacity = residents.reduce((sum, { units }) => sum + units, 0);
  const pool = new Pool(mover, GeometryStore.medium(device), capacity, () => {});
  for (const each of residents) assert.ok(pool.admit(each));
  assert.equal(pool.admit(newcomer), newcomer.address !== NONE);
  mover.clear();
  pool.store.destroy();
  return [...residents.keys()].filter((i) => residents[i].address !== NONE);
}

Deno.test("Pool evicts the unwanted first: the oldest, and of those the finest", () => {
  const residents = () => [tenant(4, 1.1), tenant(4, 0, 9), tenant(4, 0, 5), tenant(4, 0, 5, 2)];
  assert.deepEqual(survivors(residents(), tenant(4, 50)), [0, 1, 2]);
  assert.deepEqual(survivors(residents(), tenant(8, 50)), [0, 1]);
  assert.deepEqual(survivors(residents(), tenant(12, 50)), [0]);
});

Deno.test("Pool displaces the wanted only for a clear gain, and never in vain", () => {
  const residents = () => [tenant(4, Infinity), tenant(4, 10), tenant(4, 2)];
  assert.deepEqual(survivors(residents(), tenant(4, 2.5)), [0, 1, 2]);
  assert.deepEqual(survivors(residents(), tenant(4, 4)), [0, 1]);
  assert.deepEqual(survivors(residents(), tenant(5, 4)), [0, 1, 2]);
  assert.deepEqual(survivors(residents(), tenant(9, 1e30)), [0, 1, 2]);
});

/** Fills each tenant with its own byte, churns and resizes the pool, and reads every unit back. */
async function assertKeepsBytes<S extends Store>(
  medium: Medium<S>,
  capacities: number[],
  read: (store: S) => Promise<(address: number) => number>,
): Promise<void> {
  device.pushErrorScope("validation");
  const chance = new Chance(5), marks = new Map<Tenant, number>();
  let moves = 0;
  const pool = new Pool(mover, medium, capacities[0], (it) => moves += +(it.address !== NONE));
  for (const capacity of capacities) {
    pool.resize(capacity);
    moves = 0;
    for (let i = 0; i < 40; i++) {
      const units = Math.ceil(capacity / 8 * chance.between(0.1, 1) ** 2);
      const next = marks.size ? tenant(units, 1e9) : tenant(3, Infinity);
      assert.ok(pool.admit(next));
      mover.submit();
      marks.set(next, marks.size + 1);
      pool.store.write(next.address, [
        new Uint8Array(next.units * medium.unitBytes).fill(marks.size),
      ]);
      if (marks.size > 1) next.worth = chance.between(1, 2);
      pool.rerank();
    }
    assert.ok(moves > 0 && pool.used <= capacity);
    const byteAt = await read(pool.store);
    for (const [{ address, units }, mark] of marks) {
      for (let i = 0; address !== NONE && i < units; i++) assert.equal(byteAt(address + i), mark);
    }
    assert.equal(marks.keys().next().value!.address, 0);
  }
  pool.store.destroy();
  assert.equal((await device.popErrorScope())?.message, undefined);
}

Deno.test("Pool carries its tenants' geometry along when it slides, grows and shrinks", async () => {
  await assertKeepsBytes(GeometryStore.medium(device), [100, 400, 60], async ({ buffer }) => {
    const bytes = new Uint8Array(await readBuffer(device, buffer));
    return (address) => bytes[address * layout.GEOMETRY_UNIT_BYTES];
  });
});

Deno.test("Pool carries maps along too, between an atlas's columns", async () => {
  await assertKeepsBytes(Atlas.medium(device, 1), [300, 8400, 500], async ({ textures }) => {
    const pixels = await readPixels(device, textures[0]), { width } = textures[0];
    return (address) => {
      const x = Math.floor(address / ATLAS_COLUMN_STRIDE) * PAGE_WIDTH + PAGE_WIDTH - 1;
      return pixels[4 * (address % ATLAS_COLUMN_STRIDE * width + x)];
    };
  });
});
