import assert from "node:assert/strict";
import { decodeMapPage, encodeMapPage, mapPageSize, mapPagesOf } from "../../bundle/map_page.ts";
import { tileCounts, tileRanks } from "../../bundle/map_tiles.ts";
import { MAP_NAMES, PLAIN_LOOK } from "../../bundle/maps.ts";
import { noise } from "../noise.ts";

Deno.test("tileRanks puts the finest patches first", () => {
  const tops = Uint8Array.of(1, 3, 0, 3, 1);
  assert.deepEqual([...tileRanks(tops)], [2, 0, 4, 1, 3]);
  assert.deepEqual(tileCounts(tops), [5, 4, 2, 2]);
});

Deno.test("mapPagesOf cuts sheets into rows of blocks", () => {
  const pages = mapPagesOf({
    topResolutions: new Uint8Array(9).fill(10),
    look: { ...PLAIN_LOOK, color: [1, 1, 1] },
  });
  const runsAt = (k: number) =>
    pages.filter((p) => p.resolution === k).map((p) => [p.first, p.count]);
  assert.deepEqual(runsAt(7), [[0, 9]]);
  assert.deepEqual(runsAt(8), [[0, 8], [8, 1]]);
  assert.deepEqual(runsAt(10), [[0, 2], [2, 2], [4, 2], [6, 2], [8, 1]]);
});

Deno.test("encodeMapPage leaves only what it cannot predict", () => {
  const tile = { resolution: 0, first: 0, count: 1 };
  const greys = Uint8Array.of(130, 130, 130, 135, 135, 135, 129, 130, 129);
  assert.deepEqual(
    [...encodeMapPage({ map: "color", ...tile }, greys).bytes],
    [2, 5, 0, /* red */ 0, 0, 255, /* blue */ 0, 0, 255],
  );
  const normals = Uint8Array.of(255, 128, 128, 251, 158, 128, 255, 128, 131);
  assert.deepEqual(
    [...encodeMapPage({ map: "normal", ...tile }, normals).bytes],
    [0, 30, 0, /* z */ 0, 0, 3, /* x */ 0, 0, 0],
  );
});

Deno.test("decodeMapPage restores any samples", () => {
  for (const map of MAP_NAMES) {
    for (let resolution = 0; resolution <= 5; resolution++) {
      const description = { map, resolution, first: 2, count: 3 };
      const samples = noise(mapPageSize(description), resolution);
      assert.deepEqual(decodeMapPage(encodeMapPage(description, samples)), samples);
    }
  }
});

Deno.test("decodeMapPage refuses a page of the wrong size", () => {
  assert.throws(
    () =>
      decodeMapPage({ map: "color", resolution: 1, first: 0, count: 2, bytes: new Uint8Array(35) }),
    /has 35 bytes, but its tiles take 36/,
  );
});
