import assert from "node:assert/strict";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { MalformedPage } from "../../bundle/byte_stream.ts";
import { GRID_REACH } from "../../bundle/level.ts";
import { decodeTier, encodeTier, type Tier } from "../../bundle/tier.ts";
import { cube, meshOf, moebius, rock, type Shape, sheet, unwelded } from "../shapes.ts";

const STRIDE = 3;

function tierOf(shape: Shape): Tier {
  const { positions, indices } = meshOf(shape);
  return { positions: Int32Array.from(positions, (x) => STRIDE * Math.round(200 * x)), indices };
}

/** Triangles among a few places, so that edges have many faces and faces have no area. */
function tangle(chance: Chance): Tier {
  const below = (end: number) => Math.floor(chance.between(0, end));
  const reach = STRIDE * Math.floor(GRID_REACH / STRIDE), vertices = 3 + below(20);
  const positions = Int32Array.from({ length: 3 * vertices }, () => reach * (below(3) - 1));
  const indices = Uint32Array.from(
    { length: 9 * vertices },
    (_, corner) => corner < vertices ? corner : below(vertices),
  );
  return { positions, indices };
}

function outlineOf({ positions, indices }: Tier) {
  return { triangles: indices.length / 3, vertices: positions.length / 3, stride: STRIDE };
}

/** Each triangle's places, whichever corner it starts from; and how many corners each vertex has. */
function formOf({ positions, indices }: Tier) {
  const places = Array.from(indices, (v) => String(positions.subarray(3 * v, 3 * v + 3)));
  const triangles = Array.from(
    { length: indices.length / 3 },
    (_, t) =>
      [0, 1, 2].map((turn) => [0, 1, 2].map((k) => places[3 * t + (turn + k) % 3]).join(" "))
        .sort()[0],
  );
  const uses = Map.groupBy(places, (_, corner) => indices[corner]);
  return { triangles, uses: [...uses.values()].map(String).sort() };
}

Deno.test("decodeTier undoes encodeTier, for surfaces, soups and tangles", () => {
  const chance = new Chance(1);
  const shapes = [rock(6), cube(3), sheet(7), moebius(20, 3), unwelded(rock(3))];
  for (const tier of [...shapes.map(tierOf), ...Array.from({ length: 60 }, () => tangle(chance))]) {
    assert.deepEqual(formOf(decodeTier(encodeTier(tier, STRIDE), outlineOf(tier))), formOf(tier));
  }
});

Deno.test("decodeTier gives a sound mesh or refuses, whatever is wrong with its bytes", () => {
  const tier = tierOf(rock(3)), bytes = encodeTier(tier, STRIDE), outline = outlineOf(tier);
  let refused = 0;
  for (let at = 0; at < bytes.length; at++) {
    try {
      const { positions, indices } = decodeTier(bytes.with(at, bytes[at] ^ 1 << at % 8), outline);
      assert.equal(positions.length, tier.positions.length);
      assert.ok(indices.every((vertex) => vertex < outline.vertices));
      assert.ok(positions.every((x) => Math.abs(x) <= GRID_REACH));
    } catch (error) {
      if (!(error instanceof MalformedPage)) throw error;
      refused++;
    }
  }
  assert.ok(refused > bytes.length / 2);
  for (const vertices of [outline.vertices - 1, outline.vertices + 1]) {
    assert.throws(() => decodeTier(bytes, { ...outline, vertices }), MalformedPage);
  }
});
